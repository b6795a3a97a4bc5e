import { saveScreenshots } from '../editor/failurePictures';

interface HookContext {
  currentTest?: { state?: string; fullTitle: () => string };
}

/** Root hooks of the browser stage: a failed test leaves a picture of its windows. */
export const mochaHooks = {
  async afterEach(this: HookContext): Promise<void> {
    if (this.currentTest?.state === 'failed') await saveScreenshots(this.currentTest.fullTitle());
  },
};
