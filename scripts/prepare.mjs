// npm runs this when it installs or packs a clone. It imports only Node's own modules, since a
// global installation leaves the clone without its dependencies.
import { spawnSync } from 'node:child_process';
import { lstatSync, mkdirSync, readFileSync, realpathSync, unlinkSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const { env } = process;

/**
 * For a git URL, npm runs `npm install` in a temporary clone, runs this script once more, and packs
 * the clone. The inner install inherits `--global`, so it installs no dependencies, and instead
 * links the global package's folder to the clone. npm would unpack through that link, and then
 * delete the clone with all that it has unpacked.
 */
function globalLinkToTemporaryClone() {
  // npm sets this for the inner install alone. The link of `npm install --global .` is wanted.
  if (!env._PACOTE_NO_PREPARE_) return undefined;
  const { name } = JSON.parse(readFileSync(path.join(root, 'package.json'), 'utf8'));
  const modules = process.platform === 'win32' ? 'node_modules' : 'lib/node_modules';
  const folder = path.join(env.npm_config_global_prefix, modules, name);
  const isLink = lstatSync(folder, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink && realpathSync.native(folder) === realpathSync.native(root) ? folder : undefined;
}

function runScript(file, settings = {}) {
  const options = { cwd: root, stdio: 'inherit', env: { ...env, ...settings } };
  const { status } = spawnSync(process.execPath, [file], options);
  if (status !== 0) process.exit(status ?? 1);
}

const isGlobal = env.npm_config_global === 'true' || env.npm_config_location === 'global';
const link = isGlobal && globalLinkToTemporaryClone();
if (link) {
  // The build waits for the second run.
  unlinkSync(link);
  mkdirSync(link);
} else {
  if (isGlobal) {
    runScript('scripts/setup.mjs', {
      npm_config_global: 'false',
      npm_config_location: 'project',
      // The build needs no install script, and this one would run again.
      npm_config_ignore_scripts: 'true',
    });
  }
  runScript('esbuild.mjs');
}
