import { defaultTimeouts, type Network } from './network';

/** For a host that works from the cache alone, and turns `remoteAccess` off. */
export const noNetwork: Network = {
  waits: false,
  tokenFor: () => Promise.resolve(undefined),
  tokenAdvice: () => '',
  agreesTo: () => Promise.resolve(false),
  agreementAdvice: '',
  showProgress: () => ({ report: () => undefined, end: () => undefined }),
  variables: {},
  timeouts: defaultTimeouts,
};
