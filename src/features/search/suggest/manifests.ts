import { parseJson } from '../../../base/json/parseJson';
import { asTextList, isRecord } from '../../../base/jsonValues';
import { baseNameOf } from '../../../base/paths';
import { parseToml } from '../../../base/text/toml';

/* The names of what a project depends on, from its manifests. Nothing is run or resolved. */

type Reader = (text: string, file: string) => string[];

interface ManifestFormat {
  /** For the file's name in lower case. */
  pattern: RegExp;
  /** The language that its dependencies are for, where that is only one. */
  language?: string;
  read: Reader;
}

const formats: ManifestFormat[] = [
  {
    pattern: /^package\.json$/,
    language: 'javascript',
    read: keysIn(parseJson, 'dependencies', 'devDependencies', 'peerDependencies'),
  },
  {
    pattern: /^composer\.json$/,
    language: 'php',
    read: keysIn(parseJson, 'require', 'require-dev'),
  },
  {
    pattern: /^cargo\.toml$/,
    language: 'rust',
    read: keysIn(
      parseToml,
      'dependencies',
      'dev-dependencies',
      'workspace.dependencies',
      'target.*.dependencies',
    ),
  },
  { pattern: /^pyproject\.toml$/, language: 'python', read: readPyproject },
  { pattern: /^pipfile$/, language: 'python', read: keysIn(parseToml, 'packages', 'dev-packages') },
  {
    pattern: /^requirements.*\.txt$/,
    language: 'python',
    read: (text) => pythonNames(text.split(/[\r\n]+/)),
  },
  {
    pattern: /^go\.mod$/,
    language: 'go',
    read: matching(/^(?:require)?[ \t]*(\S{1,200}) v\d(?!.*\/\/ indirect)/gm),
  },
  {
    pattern: /^gemfile$|\.gemspec$/,
    language: 'ruby',
    read: matching(/^[ \t]*(?:gem|\w+\.add_\w{0,20}dependency)[ (]+['"]([\w.-]+)/gm),
  },
  { pattern: /^pubspec\.yaml$/, language: 'dart', read: matching(/^ +(\w+):/gm) },
  {
    pattern: /\.(cs|fs|vb)proj$|^directory\.(packages|build)\.props$/,
    language: '.net',
    read: inXml(
      matching(
        /<(?:Package|Framework)(?:Reference|Version)\s[^<>]{0,200}?Include=["']([^"'<>]+)|<Project\s+Sdk=["']([^"'<>/]+)|<(Use\w+)>\s*true/gi,
      ),
    ),
  },
  {
    pattern: /^pom\.xml$/,
    read: inXml(matching(/<groupId>([^<]+)<\/groupId>\s*<artifactId>([^<]+)/g)),
  },
  {
    pattern: /^build\.gradle(\.kts)?$|^libs\.versions\.toml$/,
    read: matching(
      /^(?![ \t]*(?:\/\/|#)).{0,200}?(?:['"]([\w.-]{1,200}:[\w.-]+)|\bid[ (=]{1,5}['"]([\w.-]+))/gm,
    ),
  },
  { pattern: /\.tf$/, read: readTerraform },
  {
    pattern: /^(docker-)?compose.*\.ya?ml$/,
    read: matching(/^[ \t]+image:[ \t]*['"]?([\w./-]+)/gm),
  },
];

export function manifestFormatOf(file: string): ManifestFormat | undefined {
  // `requirements/dev.txt` is read like `requirements-dev.txt`.
  const name = baseNameOf(file.toLowerCase().replace(/(?<=requirements)\/(?=[^/]*\.txt$)/, '-'));
  return formats.find(({ pattern }) => pattern.test(name));
}

/** The values at a path with dots, in which `*` is any key. */
function valuesAt(root: unknown, path: string): unknown[] {
  let values = [root];
  for (const key of path.split('.'))
    values = values
      .filter(isRecord)
      .flatMap((each) => (key === '*' ? Object.values(each) : [each[key]]));
  return values;
}

function keysAt(root: unknown, paths: string[]): string[] {
  return paths.flatMap((path) => valuesAt(root, path).filter(isRecord).flatMap(Object.keys));
}

function keysIn(parse: (text: string, file: string) => unknown, ...paths: string[]): Reader {
  return (text, file) => keysAt(parse(text, file), paths);
}

/** Each match gives one name, of its groups with colons between. */
function matching(pattern: RegExp): Reader {
  return (text) =>
    [...text.matchAll(pattern)].map((match) => match.slice(1).filter(Boolean).join(':'));
}

function inXml(read: Reader): Reader {
  return (text, file) => read(text.replace(/<!--[^]*?(?:-->|$)/g, ''), file);
}

function readPyproject(text: string, file: string): string[] {
  const values = parseToml(text, file);
  const lists = [
    'project.dependencies',
    'project.optional-dependencies.*',
    'dependency-groups.*',
    'tool.uv.dev-dependencies',
  ];
  const tables = [
    'tool',
    'tool.poetry.dependencies',
    'tool.poetry.dev-dependencies',
    'tool.poetry.group.*.dependencies',
  ];
  const requirements = lists.flatMap((path) => valuesAt(values, path).flatMap(asTextList));
  return [...pythonNames(requirements), ...keysAt(values, tables)];
}

function pythonNames(requirements: string[]): string[] {
  return requirements.flatMap(
    (each) => /^[a-z\d][\w.-]*/i.exec(each.trim())?.[0].replaceAll('_', '-') ?? [],
  );
}

/** The providers that it uses. A resource's type starts with its provider's name. */
function readTerraform(text: string, file: string): string[] {
  const used = matching(/^[ \t]*(?:provider|resource|data)[ \t]+"([a-z\d]+)/gm)(text, file);
  return used.map((name) => `provider ${name}`);
}
