import { folderOf } from '../../../base/paths';
import { stopWords } from '../../../base/search/commonWords';
import { nameWordsOf, singularOf, wordsOf } from '../../../base/search/words';
import type { CatalogResource } from '../../../catalog/catalog';
import type { Technology } from '../technologies';
import { isWrittenAsName } from './properNouns';
import type { TechnologyTable } from './technologyTable';

/** What a resource is about, whatever the project. */
export interface Subject {
  /** The technologies in its name and title. */
  named: Technology[];
  /** Those that only its description, its tags or its folder name. */
  mentioned: Technology[];
  /** Those of them that are not just in a later sentence of its description. */
  prominent: Technology[];
  /** Its description starts with a product that neither the table nor its name has. */
  isForOtherProduct: boolean;
  /** The other words of its name, less those that any resource might have. Each narrows it. */
  qualifiers: string[];
  /** It is for one version, or for a job that a project has at most once. */
  isOneOff: boolean;
  /** Those of the qualifiers that it writes as names. They are products that the table lacks. */
  products: () => string[];
}

/** They leave a resource of use to every project that has its technology. */
const generalWords = new Set(
  `agent api architect architecture assistant cd ci cli coder convention core coverage debug debugger
  design dev developer development doc documentation engineer engineering expert guide guideline
  idiomatic instruction lint master mode modern pattern performance practice pro programming prompt
  quality rest review reviewer rule security senior skill software specialist standard style test
  tester testing ui unit cursorrule file backend frontend container containerization app application best
  good code coding project sdk write writing cloud principal`.split(/\s+/),
);

const oneOffWords =
  /^(v?\d+|upgrade|migrat\w+|convert|create|generator|scaffold|setup|starter|quickstart)$/;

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
  // The servers of `.vscode/mcp.json` have that folder's name, and are not about it.
  const isNamed = !`/${path}`.includes(`/.${name}/`);
  const inName = table.readWords(isNamed ? nameWordsOf(plain(name)) : []);
  const inTitle = table.readWords(isNamed ? nameWordsOf(plain(title)) : []);
  const named = [...new Set([...inName.technologies, ...inTitle.technologies])];
  const rest = [
    plain(description).replace(ordinaryWords, ' '),
    plain(tags.join(' and ')),
    plain(folderOf(path)),
  ];
  const elsewhere = table.readWords(wordsOf(rest.join(' and ')));
  const [opening = ''] = rest[0]?.split(/(?<=[.!?])\s/) ?? [];
  const prominent = table.readWords(wordsOf([opening, ...rest.slice(1)].join(' and ')));
  const isOtherProduct = (word: string): boolean =>
    !generalWords.has(singularOf(word)) &&
    !inName.rest.includes(word) &&
    isWrittenAsName(word, opening);
  const qualifiers = [...new Set(inName.rest)].filter(
    (word) => !generalWords.has(singularOf(word)) && !stopWords.has(word),
  );
  let products: string[] | undefined;
  const findProducts = (): string[] => {
    const text = qualifiers.length > 0 ? `${plain(description)}\n${readBody()}` : '';
    return qualifiers.filter((word) => isWrittenAsName(word, text));
  };
  return {
    named,
    mentioned: elsewhere.technologies.filter((each) => !named.includes(each)),
    prominent: prominent.technologies,
    isForOtherProduct:
      named.length > 0 &&
      /\s[A-Z]/.test(opening) &&
      table.readWords(wordsOf(opening)).rest.some(isOtherProduct),
    qualifiers,
    isOneOff: qualifiers.some((word) => oneOffWords.test(word)),
    products: () => (products ??= findProducts()),
  };
}
