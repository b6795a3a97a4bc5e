import type { Frame, Page } from 'playwright-core';
import { until } from '../until';

/** Waits for the one of our webviews whose document has such a title, and whose script has drawn it. */
export function webviewTitled(page: Page, title: RegExp): Promise<Frame> {
  return until(async () => {
    for (const frame of page.frames()) {
      // A frame may be closing.
      const name = await frame.title().catch(() => '');
      if (title.test(name) && (await frame.locator('#page h1').count()) > 0) return frame;
    }
    throw new Error(`No webview is titled ${title}.`);
  });
}
