/**
 * Keeps V8's compiled code of the bundles in a folder, as Node 22 can by itself. A test that starts
 * the command line a hundred times then compiles it once. It travels to that process as text, so it
 * names nothing outside itself.
 */
export function useCompileCache(require, folder) {
  const [fs, Module, path, vm] = ['fs', 'module', 'path', 'vm'].map((name) => require(name));
  const load = Module._extensions['.js'];
  Module._extensions['.js'] = (module, file) => {
    if (!/^(core|cli)\.js$/.test(path.basename(file))) return load(module, file);
    const cache = path.join(folder, path.basename(file));
    const cachedData = fs.existsSync(cache) ? fs.readFileSync(cache) : undefined;
    const source = Module.wrap(fs.readFileSync(file, 'utf8').replace(/^#!.*/, ''));
    const script = new vm.Script(source, { filename: file, cachedData });
    // At the end it holds all that the run has called.
    if (!cachedData) process.once('exit', () => fs.writeFileSync(cache, script.createCachedData()));
    script.runInThisContext()(
      module.exports,
      Module.createRequire(file),
      module,
      file,
      path.dirname(file),
    );
  };
}
