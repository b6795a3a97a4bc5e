import { ContextShareError } from '../../base/problem';
import { truncate, formatNumber } from '../../base/text/textFormat';
import { maxLinkLength, type LinkParseError } from './parseLink';

const causes: Record<LinkParseError, string> = {
  'too-long': `it has more than ${formatNumber(maxLinkLength)} characters. Use a shorter path`,
  'no-range':
    'it does not end with a line range. Write it like src/a.ts#L7-L9, with the delimiters set in copilotCatalog.linkDelimiters',
  'empty-path': 'it has no file path. Put the path in front of the range',
  url: 'it is a web address. Use the path of the file',
  zero: 'lines and columns count from 1. Correct the 0',
  backward: 'the range ends before it starts. Swap the start and the end',
};

export function invalidLinkError(text: string, fault: LinkParseError): ContextShareError {
  const message = `"${truncate(text, 80)}" is not a valid range link: ${causes[fault]}.`;
  return new ContextShareError('invalid-link', message);
}
