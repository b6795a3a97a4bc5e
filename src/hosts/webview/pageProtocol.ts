/* The messages between the extension, which writes a page's HTML, and the script that shows it. */

export type ToPage =
  | { type: 'render'; html: string; subject: string }
  /** With `value`, the element is a text box, and gets that text. */
  | { type: 'focus'; id: string; value?: string }
  /** The extension has dealt with one action. */
  | { type: 'done' };

export type FromPage =
  | { type: 'ready' }
  /** `value` is a control's text, or `true` or `false` for what is ticked or unfolded. */
  | { type: 'action'; subject?: string; name: string; argument: string; value: string };
