import { posix } from 'node:path';
import { decodeUriPart, frontMatterSpan, type ResourceDetails } from '../../../../api/details';
import { isPersonal, type Resource, type Snapshot } from '../../../../api/resources';
import { escapeLines, formatNumber } from '../../../../api/text';
import { link, muted, section } from '../components';
import { action, html, Html, type Content } from '../html';

/** A text of 10 MiB would freeze the window. */
const mostCharacters = 200_000;

export async function textSection(details: ResourceDetails, snapshot: Snapshot): Promise<Content> {
  const { resource, text: whole, format } = details;
  if (whole === undefined) {
    const reason = html`<p>An entry is not shown here, since it may hold a secret.</p>`;
    return (isPersonal(resource) || !resource.source) && resource.parts[0]?.entry
      ? section('Text', reason)
      : false;
  }
  const text = whole.slice(0, mostCharacters);
  const opener = resource.source && !resource.inPlace ? 'openResource' : 'editActivatedCopy';
  const rest =
    text.length < whole.length &&
    html`<p>
      These are the first ${formatNumber(mostCharacters)} characters.
      ${link('Open the whole file', 'run', opener)}
    </p>`;
  if (format !== 'markdown') return section('Definition', [html`<pre>${text}</pre>`, rest]);

  const { start = 0, end = 0, bodyStart = 0 } = frontMatterSpan(text) ?? {};
  const { renderMarkdown } = await import('./markdown');
  const body = renderMarkdown(escapeLines(text.slice(bodyStart)), (target) =>
    linkAction(target, resource, snapshot),
  );
  if (body === undefined) {
    const reason = muted('This is shown as it is written, since Markdown would hide a part of it.');
    return section('Text', [reason, html`<pre>${text}</pre>`, rest]);
  }
  return section('Text', [
    end > start &&
      html`<details>
        <summary class="muted">Front matter</summary>
        <pre>${text.slice(start, end)}</pre>
      </details>`,
    html`<div class="markdown">${new Html(body)}</div>`,
    rest,
  ]);
}

/** A relative link leads to one of the resource's own files, or to another resource. */
function linkAction(target: string, { source }: Resource, snapshot: Snapshot): string | undefined {
  const file = decodeUriPart(target.replace(/[#?].*/, ''));
  if (!source || !file) return undefined;
  const path = posix.join(posix.dirname(source.main.catalogPath), file);
  if (source.companions.some(({ catalogPath }) => catalogPath === path))
    return action('openCompanion', path).markup;
  const other = snapshot.resources.find(
    (each) => each.catalog === source.catalog && each.source?.main.catalogPath === path,
  );
  return other && action('showResource', other.id).markup;
}
