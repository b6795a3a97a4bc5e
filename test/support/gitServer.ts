import { execFileSync, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { testCertificate } from './certificate';
import { tempFolder, writeTree } from './folders';
import { startWebServer } from './webServer';

let noAuthorities;

/** Variables with which git ignores this machine's configuration and trusts the test certificate. */
export async function gitEnvironment(extra = '') {
  const { file } = await testCertificate();
  // Windows' own TLS library ignores GIT_SSL_CAINFO.
  const tls = process.platform === 'win32' ? '[http]\nsslBackend = openssl\n' : '';
  return {
    ...isolated(tls + extra),
    GIT_SSL_CAINFO: file,
    // Reading the machine's own certificates would double the cost of each connection.
    GIT_SSL_CAPATH: (noAuthorities ??= tempFolder()),
    NODE_EXTRA_CA_CERTS: file,
  };
}

function isolated(extra) {
  const config = `[user]\nname = Test\nemail = test@example.invalid\n${extra}\n`;
  const kept = Object.entries(process.env).filter(([name]) => !/^GIT_|proxy/i.test(name));
  return {
    ...Object.fromEntries(kept),
    GIT_CONFIG_NOSYSTEM: '1',
    GIT_CONFIG_GLOBAL: path.join(tempFolder({ config }), 'config'),
  };
}

let fixtureEnvironment;

function ownEnvironment() {
  return (fixtureEnvironment ??= isolated('[init]\ndefaultBranch = main\n'));
}

function run(cwd, args, options = {}) {
  const defaults = { env: ownEnvironment(), encoding: 'utf8', stdio: 'pipe', maxBuffer: Infinity };
  return execFileSync('git', args, { cwd, ...defaults, ...options });
}

// Housekeeping in the background would race with the removal of the folders.
const noHousekeeping = '[gc]\nauto = 0\n[maintenance]\nauto = false\n[receive]\nautogc = false\n';

const templates = {};

/** An empty bare repository, and a clone without its URL. Copying them is faster than running git. */
function createTemplate(hash) {
  const [bare, clone] = [tempFolder(), tempFolder()];
  run(bare, ['init', '--bare', '--template=', `--object-format=${hash}`]);
  fs.appendFileSync(
    path.join(bare, 'config'),
    `${noHousekeeping}[uploadpack]\nallowFilter = true\n`,
  );
  // Modes and links live in the index alone, which works the same on every system.
  const settings = ['-c', 'core.fileMode=false', '-c', 'core.symlinks=false'];
  // The clone of an empty repository does not learn its hash function.
  const env = { ...ownEnvironment(), GIT_DEFAULT_HASH: hash };
  run(clone, ['clone', '--template=', ...settings, bare, '.'], { env });
  run(clone, ['config', '--unset', 'remote.origin.url']);
  fs.appendFileSync(path.join(clone, '.git/config'), noHousekeeping);
  // Bytes are committed as given, whatever a .gitattributes in the tree says.
  writeTree(clone, { '.git/info/attributes': '* -text -ident -filter -working-tree-encoding\n' });
  return { bare, clone };
}

/** A bare repository `<name>.git` in `parent`, and a clone that commits to it. */
export function createGitCatalog(
  tree = {},
  { name = 'team', parent = tempFolder(), hash = 'sha1' } = {},
) {
  const bare = path.join(parent, `${name}.git`);
  const clone = tempFolder();
  const template = (templates[hash] ??= createTemplate(hash));
  fs.cpSync(template.bare, bare, { recursive: true });
  fs.cpSync(template.clone, clone, { recursive: true });
  fs.appendFileSync(
    path.join(clone, '.git/config'),
    `[remote "origin"]\nurl = ${JSON.stringify(bare)}\n`,
  );
  const bareGit = (...args) => run(bare, args);
  const git = (...args) => run(clone, args);

  let commits = 0;
  let hasModes = false;
  function commit(changes, pushFlags = []) {
    const input = writeEntries(clone, changes, hash);
    git('add', '--all', '--force');
    hasModes ||= /(^|\0)(?!100644)\d/.test(input);
    if (hasModes && input) run(clone, ['update-index', '-z', '--index-info'], { input });
    // Numbered, or the same tree within the same second would be the same root commit.
    const message = `Change ${++commits}`;
    const summary = git('-c', 'core.abbrev=no', 'commit', '--allow-empty', '--message', message);
    git('push', ...pushFlags, 'origin', 'HEAD');
    return /\b[0-9a-f]{40,64}\b/.exec(summary)[0];
  }
  commit(tree);

  return {
    bare,
    clone,
    source: `git+${pathToFileURL(bare).href}`,
    git,
    bareGit,
    /** Commits on the clone's current branch. Plain text or bytes make an ordinary file. */
    commit: (changes = {}) => commit(changes),
    /** `whole` is all that the new root commit holds. Other branches and tags keep their objects. */
    forcePush(whole = {}) {
      git('update-ref', '-d', 'HEAD');
      for (const entry of fs.readdirSync(clone)) {
        if (entry !== '.git') writeTree(clone, { [entry]: null });
      }
      const sha = commit(whole, ['--force']);
      bareGit('-c', 'gc.reflogExpire=now', 'gc', '--prune=now');
      return sha;
    },
    /** Gives the repository a hook, such as `pre-receive`, that runs these lines of shell. */
    hook: (event, script) =>
      writeTree(bare, { [`hooks/${event}`]: { content: `#!/bin/sh\n${script}\n`, mode: 0o755 } }),
    head: () => bareGit('rev-parse', 'HEAD').trim(),
    branches: () =>
      bareGit('for-each-ref', '--format=%(refname:lstrip=2)', 'refs/heads')
        .split('\n')
        .filter(Boolean),
    show: (ref, file) => run(bare, ['cat-file', 'blob', `${ref}:${file}`], { encoding: 'buffer' }),
  };
}

/** Writes every entry as an ordinary file, and returns the index lines that give the real modes. */
function writeEntries(folder, tree, hash) {
  let lines = '';
  for (const [name, value] of Object.entries(tree)) {
    if (value === null || name.endsWith('/')) {
      writeTree(folder, { [name]: value });
      continue;
    }
    const plain = typeof value === 'string' || Buffer.isBuffer(value);
    const entry = plain ? { content: value } : value;
    const bytes = Buffer.from(entry.link ?? entry.content);
    writeTree(folder, { [name]: bytes });
    const mode = entry.link ? '120000' : entry.mode & 0o100 ? '100755' : '100644';
    const blob = createHash(hash).update(`blob ${bytes.length}\0`).update(bytes).digest('hex');
    lines += `${mode} ${blob}\t${name}\0`;
  }
  return lines;
}

/**
 * A web server in front of `git http-backend`. It answers from this process, so a git that talks
 * to it must be run asynchronously.
 */
export async function startGitServer() {
  const server = await startWebServer({}, answerWithGit);
  return Object.assign(server, {
    credentials: undefined,
    bytesSent: 0,
    add(name, tree = {}, options = {}) {
      const catalog = createGitCatalog(tree, { ...options, name, parent: server.folder });
      return Object.assign(catalog, { source: server.url(`${name}.git`) });
    },
  });
}

function isAllowed(request, credentials) {
  if (!credentials) return true;
  const token = Buffer.from(`${credentials.user}:${credentials.password}`).toString('base64');
  return /^basic (.*)$/i.exec(request.headers.authorization ?? '')?.[1] === token;
}

function answerWithGit(request, response, name, server) {
  if (!isAllowed(request, server.credentials)) {
    return response.writeHead(401, { 'www-authenticate': 'Basic realm="Test"' }).end();
  }
  // Neither can name a repository, and the backend would only crash on them.
  if (/\0|\/\.\.(\/|$)/.test(name)) return response.writeHead(404).end();

  const { headers } = request;
  const backend = spawn('git', ['http-backend'], {
    stdio: ['pipe', 'pipe', 'ignore'],
    env: {
      ...ownEnvironment(),
      GIT_PROJECT_ROOT: server.folder,
      GIT_HTTP_EXPORT_ALL: '1',
      GIT_PROTOCOL: headers['git-protocol'],
      REQUEST_METHOD: request.method,
      PATH_INFO: name,
      QUERY_STRING: /\?(.*)/.exec(request.url)?.[1] ?? '',
      CONTENT_TYPE: headers['content-type'],
      // Absent for a chunked body, which the backend then reads to its end.
      CONTENT_LENGTH: headers['content-length'],
      HTTP_CONTENT_ENCODING: headers['content-encoding'],
      // The backend accepts pushes only from a named user.
      REMOTE_USER: server.credentials?.user || 'anonymous',
      REMOTE_ADDR: '127.0.0.1',
    },
  });
  // A backend that refuses the request exits without reading it.
  request.pipe(backend.stdin).on('error', () => request.resume());
  relayCgi(backend.stdout, response, (count) => (server.bytesSent += count));

  // Closed pipes also end the backend's own children, which a signal would leave behind.
  const closePipes = () => {
    backend.stdin.destroy();
    backend.stdout.destroy();
  };
  if (response.destroyed) closePipes();
  else response.once('close', closePipes);
}

/** CGI output is header lines, an empty line, and the body. */
function relayCgi(output, response, onBody) {
  let start = Buffer.alloc(0);
  output.on('data', (chunk) => {
    if (!response.headersSent) {
      start = Buffer.concat([start, chunk]);
      const end = start.indexOf('\r\n\r\n');
      if (end < 0) return;
      const lines = start.subarray(0, end).toString().split('\r\n');
      const { Status = '200', ...headers } = Object.fromEntries(
        lines.map((line) => line.split(/: (.*)/, 2)),
      );
      response.writeHead(parseInt(Status), headers);
      chunk = start.subarray(end + 4);
    }
    onBody(chunk.length);
    response.write(chunk);
  });
  output.once('end', () => (response.headersSent ? response : response.writeHead(500)).end());
}
