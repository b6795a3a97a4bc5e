import assert from 'node:assert/strict';
import { until } from '../../scripts/until';
import { WebPage } from './pages';

/** Keeps the mouse from calling up tooltips. */
export const noTooltips = { 'workbench.hover.delay': 3_600_000 };

/** What a user sees of ContextShare in a real window, and does there. */
export class Window {
  constructor({ page, evaluate }) {
    this.page = page;
    this.evaluate = evaluate;
    this.dialog = page.locator('.monaco-dialog-box');
    this.picker = page.locator('.quick-input-widget');
    this.statusBar = page.locator('.statusbar-item[id$="contextshare.status"]');
    this.hatStatus = page.locator('.statusbar-item[id$="contextshare.hats"]');
  }

  /** Waits, since the status bar and each view are redrawn in their own time. */
  expectStatus(text) {
    return this.expect(async () => (await this.statusBar.innerText()).trim(), text);
  }

  async showSideBar() {
    await this.page.getByRole('tab', { name: 'ContextShare' }).click();
    await this.view('Catalog').waitFor();
  }

  view(name) {
    const header = this.page.locator('.pane-header .title').getByText(name, { exact: true });
    return this.page.locator('.sidebar .pane').filter({ has: header });
  }

  /** Folds a view away or brings it back. A tree draws only the rows that it has room for. */
  toggle(name) {
    return this.view(name).locator('.pane-header .title').click();
  }

  row(view, label) {
    const text = this.page.locator('.label-name').getByText(label, { exact: true });
    return this.view(view).getByRole('treeitem').filter({ has: text });
  }

  labels(view, filter = '') {
    return this.view(view).locator(`[role=treeitem]${filter} .label-name`).allInnerTexts();
  }

  /**
   * Waits until the extension is idle. While a tree is being redrawn, the editor runs a row's
   * command without the row. A command with an open question is not idle.
   */
  whenIdle() {
    return this.evaluate((vscode) => vscode.commands.executeCommand('contextshareTests.whenIdle'));
  }

  /** A redraw that crossed the click would fold the row again. */
  async expand(view, label) {
    const row = this.row(view, label);
    await this.whenIdle();
    if ((await row.getAttribute('aria-expanded')) !== 'true')
      await row.locator('.monaco-tl-twistie').click();
    await this.whenIdle();
    assert.equal(await row.getAttribute('aria-expanded'), 'true');
  }

  async clickAction(view, label, action) {
    await this.whenIdle();
    await this.clickActionNow(view, label, action);
  }

  /** For while a question is open. */
  async clickActionNow(view, label, action) {
    const row = this.row(view, label);
    await row.hover();
    await row.getByRole('button', { name: action, exact: true }).click();
  }

  async clickTitleAction(view, action) {
    await this.view(view).locator('.pane-header').hover();
    await this.view(view).locator('.pane-header').getByRole('button', { name: action }).click();
  }

  /** The inline actions of a row. */
  async actions(view, label) {
    const buttons = await this.row(view, label).locator('.action-label').all();
    return Promise.all(buttons.map((button) => button.getAttribute('aria-label')));
  }

  async menuItems() {
    const items = this.page.locator('.monaco-menu').getByRole('menuitem');
    await items.first().waitFor();
    return (await items.allInnerTexts()).map((text) => text.trim());
  }

  /** A menu that has just opened ignores clicks, so this clicks until it has closed. */
  async clickMenuItem(name) {
    const item = this.page.locator('.monaco-menu').getByRole('menuitem', { name, exact: true });
    await item.waitFor();
    await until(async () => {
      if (await item.isVisible()) await item.click({ timeout: 1_000 });
      assert.equal(await item.isVisible(), false);
    });
  }

  async runFromMenu(view, label, item) {
    await this.whenIdle();
    await this.row(view, label).click({ button: 'right' });
    await this.clickMenuItem(item);
  }

  /** Answers an input box. */
  async enter(text) {
    await this.picker.getByText("Press 'Enter' to confirm").waitFor();
    await this.picker.locator('input[type=text]').fill(text);
    await this.page.keyboard.press('Enter');
  }

  /** A tree that ends its redraw just as a picker opens takes the focus back, which closes that. */
  async runFromPalette(title) {
    await this.whenIdle();
    await this.runFromPaletteNow(title);
  }

  /** For while a question is open. */
  async runFromPaletteNow(title) {
    await this.openPalette(title);
    await this.pick(`ContextShare: ${title}`);
  }

  /** With the text typed already, since listing all commands first takes the editor a while. */
  openPalette(title) {
    return this.evaluate(
      (vscode, text) => vscode.commands.executeCommand('workbench.action.quickOpen', text),
      `>ContextShare: ${title}`,
    );
  }

  /** Those of our commands that the palette offers, without their category. */
  async palette() {
    await this.openPalette('');
    await this.picker.getByText('ContextShare: Diagnostics').waitFor();
    const labels = await this.choices();
    await this.page.keyboard.press('Escape');
    // The editor adds one to focus each view.
    return labels
      .flatMap((label) => /^ContextShare: (?!Focus on)(.*)/.exec(label)?.[1] ?? [])
      .sort();
  }

  pick(label) {
    const whole = new RegExp(`^\\s*${label.replace(/[^\w\s]/g, '\\$&')}$`);
    return this.picker.locator('.label-name').filter({ hasText: whole }).click();
  }

  async choices() {
    const labels = await this.picker.locator('.label-name:visible').allInnerTexts();
    return labels.map((label) => label.trim()).filter(Boolean);
  }

  async tabs() {
    const names = await this.page.locator('.tab .monaco-icon-label-container').allTextContents();
    return names.map((name) => name.trim());
  }

  /** Of a row that has the focus. One that the mouse calls up may outstay it, and cover rows. */
  async tooltip(row) {
    await this.whenIdle();
    await row.locator('.label-name').click({ position: { x: 5, y: 5 } });
    await this.whenIdle();
    await this.page.keyboard.press('ControlOrMeta+K');
    await this.page.keyboard.press('ControlOrMeta+I');
    const text = await this.page.locator('.monaco-hover:visible').innerText();
    await this.page.keyboard.press('Escape');
    return text;
  }

  /** Presses a button of the dialog, and gives what the dialog said. */
  async answer(button) {
    const text = await this.dialog.locator('.dialog-message-container').innerText();
    await this.dialog.getByRole('button', { name: button, exact: true }).click();
    return text;
  }

  details() {
    return WebPage.titled(this.page, /^Details$/);
  }

  review(title = '') {
    return WebPage.titled(this.page, new RegExp(`^Review: ${title}`));
  }

  find() {
    return WebPage.titled(this.page, /^Find a Resource$/);
  }

  /** Applies the plan on the review page, and gives what that said. */
  async apply() {
    return (await this.review()).answer('Apply');
  }

  /** For a plan that may or may not fit a dialog. */
  async confirm(button) {
    const tab = this.page.locator('.tab').filter({ hasText: 'Review: ' });
    await this.dialog.or(tab).waitFor();
    return (await tab.count()) > 0 ? this.apply() : this.answer(button);
  }

  notification(text) {
    return this.page.locator('.notification-toast').filter({ hasText: text });
  }

  /** Gives a function that gives the text of every notification since, however briefly it showed. */
  async recordNotifications() {
    const seen = await this.page.evaluateHandle(`(() => {
      const texts = new Set();
      new MutationObserver(() => {
        for (const each of document.querySelectorAll('.notification-list-item-message'))
          texts.add(each.textContent);
      }).observe(document.body, { subtree: true, childList: true });
      return texts;
    })()`);
    return () => seen.evaluate((texts) => [...texts]);
  }

  /** Waits until what `read` gives equals `expected`. */
  expect(read, expected) {
    return until(async () => assert.deepEqual(await read(), expected));
  }
}
