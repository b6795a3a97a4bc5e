const folders = {
  '.github': ['agents', 'hooks', 'instructions', 'prompts', 'skills'],
  '.claude': ['agents', 'commands', 'rules', 'skills'],
  '.agents': ['skills'],
  '.codex': ['agents'],
  '.cursor': ['agents', 'commands', 'rules'],
  '.gemini': ['agents', 'commands'],
};

/** Empty ones. On Linux the product pauses after it creates a level of folders, which adds up in a loop. */
export const assistantFolders = Object.fromEntries([
  ['.vscode/', ''],
  ...Object.entries(folders).flatMap(([root, all]) => all.map((each) => [`${root}/${each}/`, ''])),
]);

/** A tree without its empty folders. */
export const filesIn = (tree) =>
  Object.fromEntries(Object.entries(tree).filter(([file]) => !file.endsWith('/')));
