import assert from 'node:assert/strict';
import fs from 'node:fs';
import { webviewTitled } from '../../scripts/editor/webviews';
import { until } from '../../scripts/until';

/** One of our webviews: the details, the review or Find. */
export class WebPage {
  static async titled(page, title) {
    return new WebPage(await webviewTitled(page, title));
  }

  constructor(frame) {
    this.frame = frame;
    this.root = frame.locator('#page');
    this.heading = frame.locator('h1');
  }

  section(name) {
    return this.frame.getByRole('region', { name, exact: true });
  }

  button(name) {
    return this.frame.getByRole('button', { name, exact: true });
  }

  /** With each run of white space as one space. */
  async text(part = this.root) {
    return (await part.innerText()).replace(/\s+/g, ' ').trim();
  }

  /** Waits until the page, or a section of it, says this. */
  says(pattern, section) {
    const part = section ? this.section(section) : this.root;
    return until(async () => assert.match(await this.text(part), pattern));
  }

  /** Ticks a radio button or a checkbox, in the question whose title matches. */
  choose(label, question = /./) {
    return this.frame.getByRole('group', { name: question }).getByLabel(label).click();
  }

  /** Presses Apply or Cancel, and gives what the page said. */
  async answer(name) {
    await this.frame.locator('#page:not([aria-busy=true])').waitFor();
    const text = await this.text();
    // The page may be gone before the click is reported as done.
    await this.button(name)
      .click()
      .catch((error) => assert.ok(this.frame.isDetached(), error));
    await until(() => assert.ok(this.frame.isDetached(), 'The page is still open'));
    return text;
  }

  /** What axe finds wrong, and whether anything is wider than the page. */
  async faults() {
    if (!(await this.frame.evaluate('"axe" in window')))
      await this.frame.evaluate(fs.readFileSync(require.resolve('axe-core/axe.min.js'), 'utf8'));
    return this.frame
      .evaluate(`axe.run({ resultTypes: ['violations'] }).then(({ violations, passes }) => [
      ...(passes.some(({ id }) => id === 'color-contrast') ? [] : ['No contrast was measured']),
      ...violations.flatMap(({ id, nodes }) =>
        nodes.map(({ html, failureSummary }) => [id, html, failureSummary].join(' '))),
      ...(document.documentElement.scrollWidth > innerWidth ? ['It scrolls sideways'] : []),
    ])`);
  }
}
