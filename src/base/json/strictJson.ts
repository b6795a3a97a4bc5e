/** Undefined for anything but strict JSON. Many times faster than the lenient parser. */
export function parseStrictJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}
