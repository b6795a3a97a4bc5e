/* Links to ranges of lines. */

export type { LinkDelimiters } from '../base/text/linkDelimiters';
export { extractExcerpt, formatNumberedLines } from '../knowledge/links/excerpt';
export { findLinks } from '../knowledge/links/findLinks';
export { formatLink } from '../knowledge/links/formatLink';
export { invalidLinkError } from '../knowledge/links/linkErrors';
export { selectionsToRange, type TextSelection } from '../knowledge/links/linkSelections';
export { parseLink, type LinkRange } from '../knowledge/links/parseLink';
