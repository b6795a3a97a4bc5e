import type { ResourceDetails } from '../../../api/details';
import { isBlocking } from '../../../api/review';
import type { Problem } from '../../../api/problems';
import { escapeLine } from '../../../api/text';
import { item, list, muted, problemList, section } from './components';
import { html, type Content } from './html';

/* What the details and the review both show before anything is installed. */

type Executables = ResourceDetails['executables'];

/** Never shortened or folded, since this is what the user agrees to. `from` names the resource. */
export function executablesSection(
  groups: { from?: Content; executables: Executables }[],
): Content {
  const items = groups.flatMap(({ from, executables }) =>
    executables.map(({ subject, lines, startsBy }) =>
      item(
        startsBy ? 'warning' : 'terminal',
        html`<strong>${escapeLine(subject)}</strong>`,
        from !== undefined && html` <span class="muted">from ${from}</span>`,
        startsBy && html`<div><strong>Starts automatically</strong> ${startsBy}</div>`,
        lines.length > 0 && html`<pre>${lines.map(escapeLine).join('\n')}</pre>`,
      ),
    ),
  );
  return section('What can run', list(items), items.length);
}

export function findingsSection(findings: Problem[]): Content {
  const shown = findings.map((each): Problem => ({
    ...each,
    // An error is never folded away.
    severity: isBlocking(each) ? 'error' : each.severity,
    message: `${each.message} [${each.code}]`,
  }));
  const advice =
    findings.some(isBlocking) && muted('Unsafe content is installed only if you allow it.');
  return section('Lint findings', [advice, problemList(shown)], findings.length);
}
