import { tryOrUndefined } from '../../../base/problem';
import { expandBraces } from '../../../base/text/braces';
import { compileGlob } from '../../../base/text/compileGlob';
import { splitOutsideBraces } from '../../../base/text/frontMatter';
import { pluralize, truncate } from '../../../base/text/textFormat';
import { isGlobalScope } from '../../../catalog/formats/markdownFormat';

/** Nearly every project has these, so a glob for all of them says nothing about it. */
const commonExtensions =
  /^(json|jsonc|ya?ml|toml|xml|txt|md|mdx|config|ini|lock|png|svg|html|css|sh)$/;
const commonFolders = /^(\.?\/|\*\*\/)?(src|lib|app)\/[*/]*$/;
const mostGlobs = 100;

/** Finds the files of a project that an instruction applies to. */
export class ScopeMatcher {
  private readonly folded: string[];
  private readonly matches = new Map<string, { count: number; first?: string }>();

  constructor(private readonly files: string[]) {
    this.folded = files.map((file) => file.toLowerCase());
  }

  /** Such as `12 .rs files`, for the glob with most matches. Undefined where none tells anything. */
  reasonFor(scope: string | undefined): string | undefined {
    let [most, reason]: [number, string | undefined] = [0, undefined];
    for (const glob of globsOf(scope)) {
      const extension = /^(?:\*\*\/)?\*+\.(\w+)$/.exec(glob)?.[1];
      if ((extension && commonExtensions.test(extension)) || commonFolders.test(glob)) continue;
      const { count, first } = this.matchesOf(
        extension ? `*.${extension}` : glob.replace(/^\.?\//, ''),
      );
      if (count <= most) continue;
      most = count;
      if (extension) reason = pluralize(count, `.${extension} file`);
      else reason = count === 1 ? first : `${pluralize(count, 'file')} in ${truncate(glob, 60)}`;
    }
    return reason;
  }

  private matchesOf(glob: string): { count: number; first?: string } {
    const known = this.matches.get(glob);
    if (known) return known;
    // Looking for its longest plain piece is far faster than matching it.
    const [piece = ''] = glob
      .split(/\/?\*\*\/?|[*?]|[[(\\!@+].*/)
      .sort((a, b) => b.length - a.length);
    const found: { count: number; first?: string } = { count: 0 };
    let test: ((file: string) => boolean) | undefined;
    (/\w/.test(piece) ? this.folded : []).forEach((file, position) => {
      if (!file.includes(piece)) return;
      test ??= tryOrUndefined(() => compileGlob(glob, glob)) ?? (() => false);
      if (test(file) && found.count++ === 0) found.first = this.files[position];
    });
    this.matches.set(glob, found);
    return found;
  }
}

/** In lower case, and with their braces expanded. None for a scope that is absent or has all files. */
export function globsOf(scope: string | undefined): string[] {
  if (!scope || isGlobalScope(scope)) return [];
  const written = splitOutsideBraces(scope.toLowerCase()).slice(0, mostGlobs);
  return written.flatMap((glob) => expandBraces(glob.trim()) ?? []).slice(0, mostGlobs);
}
