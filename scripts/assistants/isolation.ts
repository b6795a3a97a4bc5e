import { networkInterfaces } from 'node:os';
import { run } from '../run';

/** Arguments of `unshare` that run a command where there is no network but its own loopback. */
export function withoutNetwork(command: string[]): string[] {
  const script = 'PATH="$PATH:/usr/sbin:/sbin" ip link set lo up && exec "$@"';
  return ['--map-root-user', '--net', 'sh', '-c', script, 'sh', ...command];
}

export function requireNamespaces(): void {
  try {
    run('unshare', withoutNetwork(['true']));
  } catch (cause) {
    throw new Error(
      'The assistants are run only in a network namespace of their own, and none can be made ' +
        'here. That takes Linux with `unshare` (util-linux), `ip` (iproute2) and user namespaces.\n' +
        (cause instanceof Error ? cause.message : String(cause)),
      { cause },
    );
  }
}

export function outwardInterfaces(): string[] {
  return Object.keys(networkInterfaces()).filter((name) => name !== 'lo');
}

/** For a test file that was started by hand, outside the stage. */
export function requireNoNetwork(): void {
  const outward = outwardInterfaces();
  if (outward.length > 0) {
    throw new Error(
      `The programs would have a network (${outward.join(', ')}). Use \`npm run test:assistants\` or \`npm run test:managers\`.`,
    );
  }
}
