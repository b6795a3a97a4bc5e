import morphdom from 'morphdom';
import { moveInList } from './listKeys';
import type { FromPage, ToPage } from './pageProtocol';

/* Runs inside each webview. It shows the HTML that it is sent, and reports what the user does. */

declare function acquireVsCodeApi(): { postMessage(message: FromPage): void };

const editor = acquireVsCodeApi();
const root = document.getElementById('page') ?? document.body;
let pendingActions = 0;
let shownSubject: string | undefined;

function render(html: string, subject: string): void {
  const hadFocus = document.hasFocus() && root.contains(document.activeElement);
  const next = document.createElement('div');
  next.innerHTML = html;
  if (subject !== shownSubject) {
    shownSubject = subject;
    root.replaceChildren(...next.childNodes);
    scrollTo(0, 0);
  } else {
    morphdom(root, next, { childrenOnly: true, onBeforeElUpdated: keepUserState });
  }
  // The control that was used may be gone, and the keyboard must not be left nowhere.
  if (hadFocus && !root.contains(document.activeElement))
    root.querySelector<HTMLElement>('[data-home]')?.focus({ preventScroll: true });
}

/** What the user has typed or unfolded is newer than what the extension has rendered. */
function keepUserState(shown: HTMLElement, next: HTMLElement): boolean {
  if (isTextBox(shown) && isTextBox(next)) next.value = shown.value;
  if (shown instanceof HTMLDetailsElement) next.toggleAttribute('open', shown.open);
  if (pendingActions > 1 && shown instanceof HTMLInputElement && next instanceof HTMLInputElement)
    next.checked = shown.checked;
  return true;
}

function isTextBox(element: EventTarget | null): element is HTMLInputElement {
  return element instanceof HTMLInputElement && ['text', 'search'].includes(element.type);
}

/** A button that acts on the result of the answers waits until that result is shown. */
function showBusy(): void {
  root.ariaBusy = String(pendingActions > 0);
  for (const button of root.querySelectorAll<HTMLElement>('[data-ready]'))
    button.ariaDisabled = String(pendingActions > 0 || button.dataset.ready !== 'true');
}

function report(element: HTMLElement, value = '', name = element.dataset.action): void {
  if (name === undefined || element.ariaDisabled === 'true') return;
  pendingActions++;
  showBusy();
  editor.postMessage({
    type: 'action',
    subject: shownSubject,
    name,
    argument: element.dataset.argument ?? '',
    value,
  });
}

root.addEventListener('click', ({ target }) => {
  const button = target instanceof Element ? target.closest('button') : null;
  if (button) report(button);
});

root.addEventListener('input', ({ target }) => {
  // Another query or filter has other results, and the best are at the top.
  if (target instanceof Element && target.closest('.search')) scrollTo(0, 0);
  if (target instanceof HTMLSelectElement) report(target, target.value);
  else if (target instanceof HTMLInputElement)
    report(target, target.type === 'checkbox' ? String(target.checked) : target.value);
});

// This event does not bubble.
root.addEventListener(
  'toggle',
  ({ target }) => target instanceof HTMLDetailsElement && report(target, String(target.open)),
  { capture: true },
);

root.addEventListener('keydown', (event) => {
  const { target, key, isComposing } = event;
  if (isComposing) return;
  if (key === 'Enter' && isTextBox(target) && target.dataset.onEnter)
    report(target, target.value, target.dataset.onEnter);
  else if (moveInList(root, event)) event.preventDefault();
});

addEventListener('message', ({ data }: MessageEvent<ToPage>) => {
  if (data.type === 'render') render(data.html, data.subject);
  else if (data.type === 'done') pendingActions = Math.max(0, pendingActions - 1);
  else if (data.type === 'focus') {
    const element = document.getElementById(data.id);
    if (isTextBox(element) && data.value !== undefined) element.value = data.value;
    element?.focus();
    if (isTextBox(element)) element.select();
  }
  showBusy();
});

editor.postMessage({ type: 'ready' });
