import { folderOf } from '../../../base/paths';
import { fillerWords, stopWords } from '../../../base/search/commonWords';
import { nameWordsOf, singularOf, wordsOf } from '../../../base/search/words';
import { escapeRegExp } from '../../../base/text/textFormat';
import type { CatalogResource } from '../../../catalog/catalog';
import type { Technology } from '../technologies';
import type { TechnologyTable } from './technologyTable';

/** What a resource is about, whatever the project. */
export interface Subject {
  /** The technologies in its name and title. */
  named: Technology[];
  /** Those that only its description, its tags or its folder name. */
  mentioned: Technology[];
  /** The other words of its name, less those that any resource might have. Each narrows it. */
  qualifiers: string[];
  /** Those of the qualifiers that it writes as names. They are products that the table lacks. */
  products: () => string[];
}

/** They leave a resource of use to every project that has its technology. */
const generalWords = new Set(
  `agent api architect architecture assistant cd ci cli coder convention core coverage debug debugger
  design dev developer development doc documentation engineer engineering expert guide guideline
  idiomatic instruction lint master mode modern pattern performance practice pro programming prompt
  quality rest review reviewer rule security senior skill software specialist standard style test
  tester testing ui unit cursorrule file backend frontend container containerization`.split(/\s+/),
);

/** Names that are also ordinary words. In prose they count only with a capital. */
const ordinaryWords =
  /(?<![\w.])(go|c|r|swift|spring|express|react|rust|spark|shell|node|unity|helm|electron|expo|remix|bun|oracle|cosmos|dart|torch|unreal|rails|flask|ado)(?![\w#+]|\.js)/g;
const idioms =
  /\bgo[- /](to|live|no|through|beyond|from|deep)\b|\bc-(level|suite)|\br&d\b|\bon-the-go\b/gi;

export function subjectOf(
  source: CatalogResource,
  table: TechnologyTable,
  readBody: () => string,
): Subject {
  const plain = (text: string): string => text.slice(0, 2_000).replace(idioms, ' ');
  const { name, title, description, tags, path } = source;
  const inName = table.readWords(nameWordsOf(plain(name)));
  const inTitle = table.readWords(nameWordsOf(plain(title)));
  const named = [...new Set([...inName.technologies, ...inTitle.technologies])];
  const rest = [
    plain(description).replace(ordinaryWords, ' '),
    plain(tags.join(' and ')),
    plain(folderOf(path)),
  ];
  const elsewhere = table.readWords(wordsOf(rest.join(' and ')));
  const qualifiers = [...new Set(inName.rest)].filter(
    (word) => !generalWords.has(singularOf(word)) && !stopWords.has(word) && !fillerWords.has(word),
  );
  let products: string[] | undefined;
  return {
    named,
    mentioned: elsewhere.technologies.filter((each) => !named.includes(each)),
    qualifiers,
    products: () =>
      (products ??=
        qualifiers.length > 0
          ? properNouns(qualifiers, `${plain(description)}\n${readBody()}`)
          : []),
  };
}

/** Goes by the middle of sentences, since headings, starts and code say nothing by their case. */
function properNouns(words: string[], text: string): string[] {
  const prose = text.replace(/```[^]*?(?:```|$)|`[^`\n]*`|^#.*/gm, '\n');
  return words.filter((word) => {
    const pattern = new RegExp(`\\b([a-z]+),? (${escapeRegExp(word)})(?![\\w/-])`, 'gi');
    let balance = 0;
    for (const [, before = '', written] of prose.matchAll(pattern)) {
      if (written === word) balance--;
      else if (before === before.toLowerCase() || written === word.toUpperCase()) balance++;
    }
    return balance > 0;
  });
}
