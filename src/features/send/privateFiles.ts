const template = /[._-](example|sample|template|tmpl|dist|defaults?)(\.\w+)?$/i;

const privateNames = [
  // Settings of one machine
  /^\.env([._-].*)?$|\.env$|^\.envrc$|^\.dev\.vars$|\.local(\.\w+)?$/i,
  // Logs, histories and what editors leave behind
  /\.log(\.\d+)?(\.gz)?$|^nohup\.out$|^\.\w+_history$|\.(har|sw[op]|bak|orig)$|~$/i,
  // Keys
  /\.(pem|key|p12|pfx|ppk|jks|keystore|kdbx)$|^id_(rsa|dsa|ecdsa|ed25519)(?!.*\.pub$)/i,
  // Logins
  /^[._](netrc|npmrc|pypirc|pgpass|htpasswd|git-credentials)$|\.tfstate(\.backup)?$/i,
  /^\.?(credentials?|secrets?|token|cookies|client_secret.*|service[_-]account.*)(\.(json|ya?ml|toml|ini|txt))?$/i,
];

const privateFolder = /^(logs|\.(ssh|aws|azure|gnupg|kube|secrets?|venv|env))$/i;

/** Goes by the path inside a resource. The content is left to `secretProblems`. */
export function looksPrivate(path: string): boolean {
  const folders = path.split('/');
  const name = folders.pop() ?? '';
  return (
    folders.some((folder) => privateFolder.test(folder)) ||
    (!template.test(name) && privateNames.some((pattern) => pattern.test(name)))
  );
}
