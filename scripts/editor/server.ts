import { spawn } from 'node:child_process';
import { cpSync, readdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { endProcess, onExit, scratchFolder } from '../cleanup';
import { run } from '../run';
import { cacheFolder, installEditor, type EditorVersion } from './install';
import { editorEnvironment, type Profile } from './profile';

export interface ServerOptions {
  version: EditorVersion;
  profile: Profile;
  vsix: string | false;
  /** Without one, anyone on this machine can connect: for short-lived tests only. */
  password?: string;
  args?: string[];
  nodeArgs?: string[];
  env?: NodeJS.ProcessEnv;
}

export interface Server {
  origin: string;
  /** Settles when the server has ended, with all that it printed. */
  ended: Promise<string>;
  stop: () => Promise<void>;
}

const startTimeoutMs = 120_000;
const installedCopies = new Map<string, string>();

/** Installs the .vsix into the profile and serves the editor on a free loopback port. */
export async function startServer(options: ServerOptions): Promise<Server> {
  const { profile, password } = options;
  const { node, entry } = installEditor(options.version);
  const config = path.join(profile.folder, 'code-server.yaml');
  const access = password ? { auth: 'password', password } : { auth: 'none' };
  writeFileSync(config, JSON.stringify(access), { mode: 0o600 });
  const common = [entry, '--config', config, ...profile.args];
  const env = serverEnvironment(profile, options.env);

  const { vsix } = options;
  if (vsix) {
    installOnce(`${options.version} ${vsix}`, profile, () =>
      run(node, [...common, '--install-extension', vsix], { env }),
    );
  }

  const serve = ['--bind-addr', '127.0.0.1:0', '--disable-telemetry', '--disable-update-check'];
  const { args = [], nodeArgs = [] } = options;
  const child = spawn(node, [...nodeArgs, ...common, ...serve, '--disable-proxy', ...args], {
    cwd: profile.folder,
    env,
    // A group of its own, because file watchers and extension hosts outlive their parent.
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const kill = onExit(() => {
    if (child.pid) endProcess(-child.pid, 'SIGKILL');
  });
  let output = '';
  const ended = new Promise<string>((resolve) => {
    child.once('exit', () => resolve(output));
    child.once('error', (error) => resolve(error.message));
  });
  const stop = async (): Promise<void> => {
    kill();
    await ended;
  };

  const timer = setTimeout(kill, startTimeoutMs);
  const origin = await new Promise<string>((resolve, reject) => {
    const collect = (chunk: Buffer): void => {
      output += chunk.toString();
      const address = /listening on (http:\/\/127\.0\.0\.1:\d+)\//.exec(output)?.[1];
      if (address) resolve(address);
    };
    child.stdout.on('data', collect);
    child.stderr.on('data', collect);
    void ended.then((printed) => reject(new Error(`code-server did not start:\n${printed}`)));
  }).finally(() => clearTimeout(timer));
  return { origin, ended, stop };
}

/** The address of a window on a folder, a `.code-workspace` file, or nothing. */
export function windowAddress(
  server: Server,
  { folder, workspace }: { folder?: string; workspace?: string },
): string {
  if (workspace) return `${server.origin}/?workspace=${encodeURIComponent(workspace)}`;
  if (folder) return `${server.origin}/?folder=${encodeURIComponent(folder)}`;
  return `${server.origin}/?ew=true`;
}

/** Installing starts a whole editor, so later profiles get a copy, which VS Code adopts. */
function installOnce(key: string, { extensions }: Profile, install: () => void): void {
  const earlier = installedCopies.get(key);
  if (earlier) return cpSync(earlier, extensions, { recursive: true });
  const others = [...readdirSync(extensions), 'extensions.json'];
  install();
  const { folder } = scratchFolder();
  for (const name of readdirSync(extensions).filter((each) => !others.includes(each)))
    cpSync(path.join(extensions, name), path.join(folder, name), { recursive: true });
  installedCopies.set(key, folder);
}

function serverEnvironment(profile: Profile, more?: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  // These would lead back to the user's own folders, or replace our port and password.
  const inherited = Object.entries(editorEnvironment(profile, more)).filter(
    ([name]) => !/^(XDG_.*|PORT|(HASHED_)?PASSWORD)$/.test(name),
  );
  return {
    ...Object.fromEntries(inherited),
    TMPDIR: profile.temp,
    EXTENSIONS_GALLERY: '{}',
    // A run starts the same editor many times.
    NODE_COMPILE_CACHE: path.join(cacheFolder(), 'compiled'),
  };
}
