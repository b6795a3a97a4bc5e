import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Page } from 'playwright-core';
import { projectRoot } from '../run';

const windows = new Set<Page>();

export function watchWindow(page: Page): void {
  windows.add(page);
  page.once('close', () => windows.delete(page));
}

/** Writes a picture of each open window, and what it last logged, to `test-results/`. */
export async function saveScreenshots(title: string): Promise<void> {
  const folder = path.join(projectRoot, 'test-results');
  const name = title.replace(/\W+/g, '-').slice(0, 150);
  for (const [index, page] of [...windows].entries()) {
    const picture = await capture(page);
    if (!picture) continue;
    const file = path.join(folder, `${name}-${index + 1}.png`);
    mkdirSync(folder, { recursive: true });
    writeFileSync(file, picture);
    const messages = await page.consoleMessages();
    writeFileSync(file.replace(/png$/, 'log'), messages.map((each) => each.text()).join('\n'));
    console.error(`      Screenshot: ${path.relative(projectRoot, file)}`);
  }
}

function capture(page: Page): Promise<Buffer | undefined> {
  // A crashed page has no picture, and that must not hide the failure that crashed it.
  return page
    .screenshot({ timeout: 10_000, style: 'body { opacity: 1 !important }' })
    .catch(() => undefined);
}
