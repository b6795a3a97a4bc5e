import type { ProblemCode } from '../../../api/problems';
import type { Report } from '../../terminal/report';

/** The core words its problems for every host, so the verb that helps is named here. */
const hintsByCode: Partial<Record<ProblemCode, string>> = {
  'resource-not-found': 'Find a resource with "contextshare search <words>".',
  'hat-not-found': 'List the hats with "contextshare hat list".',
  'unknown-catalog': 'List the catalogs with "contextshare catalog list".',
  'catalog-not-found': 'List the catalogs with "contextshare catalog list".',
  'catalog-not-configured': 'Add a catalog with "contextshare catalog add <source>".',
  'artifact-not-found': 'Find an artifact with "contextshare knowledge search <words>".',
  'not-active': 'See what is active with "contextshare status".',
  'source-not-allowed': 'See the limits with "contextshare policy".',
  'kind-forbidden': 'See the limits with "contextshare policy".',
  unexpected: 'Add the output of "contextshare diagnostics" to your report.',
};

export function withErrorHints(report: Report): Report {
  const { problems, hints = [] } = report;
  const forErrors = problems.flatMap(
    ({ severity, code }) => (severity === 'error' && hintsByCode[code]) || [],
  );
  return { ...report, hints: [...forErrors, ...hints] };
}
