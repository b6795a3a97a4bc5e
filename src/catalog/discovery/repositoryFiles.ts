import { manifestPlaceOf } from '../plugins/manifestPlaces';
import { assistantFolderPattern } from './assistantFolders';

const toolFolders =
  /^\.(buildkite|changeset|circleci|contextshare-support|devcontainer|forgejo|gitea|githooks|gitlab|husky|idea|woodpecker)\//i;
const toolFiles =
  /^(\.git(attributes|ignore|modules|lab-ci\.ya?ml)|\.(editorconfig|mailmap|nojekyll|npmignore)|\.(drone|pre-commit-config|travis)\.ya?ml|\.(markdownlint|prettier|release|yamllint)[^/]*|(appveyor|azure-pipelines|bitbucket-pipelines)\.ya?ml|(\.?renovate(rc)?|release-please-config)\.json5?|contextshare\.lock\.json|jenkinsfile|codeowners|(contributing|code[-_]of[-_]conduct)\.md)$/i;

/** In a repository that is one skill: whether the file serves the repository, and not the skill. */
export function isRepositoryFile(path: string): boolean {
  return (
    toolFolders.test(path) ||
    toolFiles.test(path) ||
    (path.startsWith('.') &&
      (assistantFolderPattern.test(path.split('/', 1)[0] ?? '') ||
        manifestPlaceOf(path)?.root === '.'))
  );
}
