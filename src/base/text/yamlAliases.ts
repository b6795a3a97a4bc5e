import { isAlias, isCollection, isNode, isPair, isScalar } from 'yaml';

/**
 * How many values and characters a YAML node comes to with its aliases written out, found without
 * doing that. The library's own guard counts nothing for an empty list, so a bomb of those passes it.
 */
export function expandedYamlSize(node: unknown, anchors = new Map<string, number>()): number {
  if (isPair(node))
    return expandedYamlSize(node.key, anchors) + expandedYamlSize(node.value, anchors);
  if (isAlias(node)) return anchors.get(node.source) ?? 1;
  if (!isNode(node)) return 0;
  const size = isCollection(node)
    ? node.items.reduce<number>((sum, item) => sum + expandedYamlSize(item, anchors), 1)
    : 1 + (isScalar(node) ? (node.source?.length ?? 0) : 0);
  if (node.anchor) anchors.set(node.anchor, size);
  return size;
}
