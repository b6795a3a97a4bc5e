import { baseNameOf, foldName, folderOf } from '../../base/paths';
import { withoutInlineKey } from '../classify';
import { assistantFolderOf } from '../discovery/assistantFolders';
import type { RemoteManifest } from './remoteManifest';

/** The files that an index lists for the resources at these paths, and for their variants. */
export function filesOfOffers({ offers, hints }: RemoteManifest, paths: string[]): Set<string> {
  const wanted = new Set(paths.map(withoutInlineKey));
  const stems = new Set(paths.map(stemOf));
  const variantOf = new Map(hints?.variantOf);
  const isWanted = (main: string): boolean =>
    [main, folderOf(main), withoutInlineKey(variantOf.get(main) ?? main)].some((each) =>
      wanted.has(each),
    ) ||
    // An index of release 0.1.0 marks no variant, so a namesake in a dot folder may be one.
    (assistantFolderOf(main) !== undefined && stems.has(stemOf(main)));
  return new Set(offers.flatMap(({ files }) => (isWanted(files[0] ?? '') ? files : [])));
}

function stemOf(path: string): string {
  return foldName(baseNameOf(path.replace(/\/skill\.md$/i, ''))).replace(/\..*/, '');
}
