import { findOnPath, run } from '../run';

/** Installs Debian packages, but only where that needs no password. `advice` ends an error. */
export function installWithApt(title: string, packages: string[], advice: string): void {
  const apt = findOnPath('apt-get');
  if (!apt || process.getuid?.() !== 0) return;
  console.error(`Installing ${title} with apt-get (once)…`);
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  try {
    run(apt, ['update'], { env });
    run(apt, ['install', '--yes', '--no-install-recommends', ...packages], { env });
  } catch (error) {
    throw new Error(`${(error as Error).message}\n${advice}`, { cause: error });
  }
}
