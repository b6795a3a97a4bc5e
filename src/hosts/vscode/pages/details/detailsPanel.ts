import * as vscode from 'vscode';
import type { ResourceService } from '../../../../api/resources';
import { escapeLine, truncate } from '../../../../api/text';
import { CoalescingQueue } from '../../coalescingQueue';
import { commandId, type CommandName } from '../../contributionIds';
import type { VirtualDocuments } from '../../display/virtualDocuments';
import type { WorkspaceModel } from '../../model/workspaceModel';
import { codicon, link, notice, Unfolded } from '../components';
import { html, type Html } from '../html';
import { Page, type PageActions, type PageHost } from '../page';
import { hatPage } from './hatPage';
import { resourcePage } from './resourcePage';
import { hatButtons, resourceButtons } from './stateButtons';
import { textSection } from './textSection';

export interface Subject {
  type: 'resource' | 'hat';
  id: string;
}

interface DetailsHost extends PageHost {
  model: WorkspaceModel;
  resources: ResourceService;
  documents: VirtualDocuments;
}

/** The one details page. It shows one resource or hat at a time, and follows the model. */
export class DetailsPanel implements vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>();
  /** Fires when it shows another subject, or closes. */
  readonly onDidChangeSubject = this.changed.event;
  private open?: { panel: vscode.WebviewPanel; page: Page };
  /** The subject is the last, and those before it are where links were followed from. */
  private trail: Subject[] = [];
  private unfolded = new Unfolded();
  /** What is on the page, which lags behind `subject`. It can run only its buttons' commands. */
  private shown?: { id: string; commands: CommandName[] };
  private readonly redraws = new CoalescingQueue(() => this.redraw());
  private readonly listener: vscode.Disposable;

  constructor(private readonly host: DetailsHost) {
    // A changed text alone is no change to the trees, so this follows every scan.
    this.listener = host.model.onDidRefresh(() => {
      if (this.open?.panel.visible) void this.redraws.enqueue();
    });
  }

  get subject(): Subject | undefined {
    return this.trail.at(-1);
  }

  async show(subject: Subject, { preserveFocus = false } = {}): Promise<void> {
    if (this.open) this.open.panel.reveal(undefined, preserveFocus);
    else this.open = this.create(preserveFocus);
    await this.go([subject], { takesFocus: !preserveFocus });
  }

  dispose(): void {
    vscode.Disposable.from(this.listener, this.changed).dispose();
    this.open?.panel.dispose();
  }

  private create(preserveFocus: boolean): NonNullable<DetailsPanel['open']> {
    const panel = vscode.window.createWebviewPanel(
      'copilotCatalog.details',
      'Details',
      { viewColumn: vscode.ViewColumn.Active, preserveFocus },
      { retainContextWhenHidden: true, enableFindWidget: true },
    );
    const page = new Page(this.host, panel.webview, 'Details', this.actions());
    panel.onDidChangeViewState(() => panel.visible && void this.redraws.enqueue());
    panel.onDidDispose(() => {
      page.dispose();
      this.open = undefined;
      this.trail = [];
      this.changed.fire();
    });
    return { panel, page };
  }

  private async go(trail: Subject[], { takesFocus = true } = {}): Promise<void> {
    if (trail.at(-1)?.id !== this.subject?.id) this.unfolded = new Unfolded();
    this.trail = trail;
    this.changed.fire();
    await this.redraws.enqueue();
    if (takesFocus) this.open?.page.focus('title');
  }

  private actions(): PageActions {
    const { model, documents, notifier } = this.host;
    // Not awaited, since a command may wait for an answer.
    const execute = (command: string, ...args: unknown[]): void =>
      notifier.runInBackground(vscode.commands.executeCommand(command, ...args));
    return {
      run: (name) => {
        const command = this.shown?.commands.find((each) => each === name);
        if (command) execute(commandId(command), this.shown?.id);
      },
      showResource: (id) => this.go([...this.trail, { type: 'resource', id }]),
      showHat: (id) => this.go([...this.trail, { type: 'hat', id }]),
      back: () => this.trail.length > 1 && this.go(this.trail.slice(0, -1)),
      openPart: (part) =>
        execute(commandId('editActivatedCopy'), { resourceId: this.shown?.id, part }),
      openCompanion: async (path) => {
        const { resources } = await model.snapshot();
        const source = resources.find(({ id }) => id === this.shown?.id)?.source;
        const file = source?.companions.find(({ catalogPath }) => catalogPath === path);
        if (source && file) execute('vscode.open', documents.originalUri(source, file));
      },
      unfold: (key, value) => {
        this.unfolded.set(key, value);
        return this.redraws.enqueue();
      },
    };
  }

  private async redraw(): Promise<void> {
    const { subject, trail } = this;
    if (!subject) return;
    let drawn: Drawn;
    try {
      drawn = await this.draw(subject);
    } catch (error) {
      drawn = failurePage('Details are not available', notice([this.host.model.asProblem(error)]));
    }
    // Whoever changed the subject meanwhile has asked for another redraw.
    if (!this.open || subject !== this.subject) return;
    const back = trail.length > 1 && html`<p>${link([codicon('arrow-left'), ' Back'], 'back')}</p>`;
    this.shown = { id: subject.id, commands: drawn.commands };
    this.open.panel.title = escapeLine(truncate(drawn.title, 60));
    this.open.page.render(html`<div class="page">${back}${drawn.content}</div>`, subject.id);
  }

  private async draw({ type, id }: Subject): Promise<Drawn> {
    const { model, resources } = this.host;
    const [snapshot, { hats }] = await Promise.all([model.snapshot(), model.hats()]);
    const hat = type === 'hat' && hats.find((each) => each.id === id);
    if (hat) {
      const content = hatPage(await resources.describeHat(snapshot, hat), this.unfolded);
      return { title: hat.name, content, commands: hatButtons(hat).map((each) => each.command) };
    }
    const listed = type === 'resource' && snapshot.resources.find((each) => each.id === id);
    if (!listed) {
      const advice = html`<p>${id} is neither in a catalog nor in this workspace any more.</p>`;
      return failurePage('Not found', advice);
    }
    const details = await resources.describeResource(snapshot, listed, hats);
    const { resource } = details;
    return {
      title: resource.title,
      content: resourcePage(details, await textSection(details, snapshot), this.unfolded),
      commands: resourceButtons(resource).map((each) => each.command),
    };
  }
}

interface Drawn {
  title: string;
  content: Html;
  commands: CommandName[];
}

function failurePage(title: string, body: ReturnType<typeof notice>): Drawn {
  const content = html`<h1 id="title" tabindex="-1" data-home>${title}</h1>
    ${body}`;
  return { title, content, commands: [] };
}
