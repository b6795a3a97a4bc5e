// npm runs this when it installs or packs a clone. It imports only Node's own modules, since a
// global installation leaves the clone without its dependencies.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const modulesFolder = path.join(root, 'node_modules');
const manifest = JSON.parse(fs.readFileSync(path.join(root, 'package.json'), 'utf8'));
const { env } = process;

/** Large packages that the build does not use. One that is missing here costs only time. */
const tools = [
  '@eslint/js',
  '@vscode/test-electron',
  '@vscode/vsce',
  'axe-core',
  'eslint',
  'fast-check',
  'knip',
  'mocha',
  'playwright-core',
  'prettier',
  'selfsigned',
  'tsx',
  'typescript',
  'typescript-eslint',
];

/**
 * For a git URL, npm runs `npm install` in a temporary clone, runs this script once more, and packs
 * the clone. The inner install inherits `--global`, so it installs no dependencies, and instead
 * links the global package's folder to the clone. npm would unpack through that link, and then
 * delete the clone with all that it has unpacked.
 */
function globalLinkToTemporaryClone() {
  // npm sets this for the inner install alone. The link of `npm install --global .` is wanted.
  if (!env._PACOTE_NO_PREPARE_) return undefined;
  const modules = process.platform === 'win32' ? 'node_modules' : 'lib/node_modules';
  const folder = path.join(env.npm_config_global_prefix, modules, manifest.name);
  const isLink = fs.lstatSync(folder, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink && fs.realpathSync.native(folder) === fs.realpathSync.native(root)
    ? folder
    : undefined;
}

/** Without the tools, npm writes a quarter of the files. The versions are those of the lock. */
function installBuildDependencies() {
  const folder = fs.mkdtempSync(path.join(root, '.install-'));
  const needed = Object.entries(manifest.devDependencies).filter(([name]) => !tools.includes(name));
  const reduced = { name: manifest.name, devDependencies: Object.fromEntries(needed) };
  fs.writeFileSync(path.join(folder, 'package.json'), JSON.stringify(reduced));
  fs.copyFileSync(path.join(root, 'package-lock.json'), path.join(folder, 'package-lock.json'));
  const { status } = spawnSync(
    'npm ci --global=false --location=project --include=dev --ignore-scripts --no-audit --no-fund',
    { cwd: folder, shell: true, stdio: 'inherit' },
  );
  if (status === 0) fs.renameSync(path.join(folder, 'node_modules'), modulesFolder);
  fs.rmSync(folder, { recursive: true, force: true });
  if (status !== 0) process.exit(status ?? 1);
}

const isGlobal = env.npm_config_global === 'true' || env.npm_config_location === 'global';
const link = isGlobal && globalLinkToTemporaryClone();
if (link) {
  // The build waits for the second run.
  fs.unlinkSync(link);
  fs.mkdirSync(link);
} else {
  if (isGlobal && !fs.existsSync(modulesFolder)) installBuildDependencies();
  await import('../esbuild.mjs');
}
