import type { JsonObject } from '../../../base/jsonValues';
import { encodeAs, tryDecodeText } from '../../../base/text/encoding';
import {
  replaceSecrets,
  replaceSecretsInText,
  type SecretReplacer,
} from '../../../lint/safety/secretValues';

/** Puts variables in the place of one resource's secrets. */
export class SecretVariables {
  /** The name of the variable for each secret. */
  private readonly byValue = new Map<string, string>();

  /** `prefix` is `env:` for VS Code's servers. */
  constructor(
    private readonly resourceName: string,
    private readonly prefix = '',
  ) {}

  get names(): string[] {
    return [...new Set(this.byValue.values())];
  }

  /** Only what is shaped like a secret. Binary content and a text without one stay byte for byte. */
  inFile(content: Buffer): Buffer {
    const decoded = tryDecodeText(content);
    const text = decoded && replaceSecretsInText(decoded.text, this.variable, 'secret');
    return !decoded || !text || text === decoded.text ? content : encodeAs(decoded, text);
  }

  /** Also what a key, a flag or a part of an address announces as one. */
  inServer(server: JsonObject): JsonObject {
    return replaceSecrets(server, this.variable) as JsonObject;
  }

  /** An environment variable keeps its own name. */
  private readonly variable: SecretReplacer = (value, key, isVariable = false) => {
    const own = isVariable ? key : `${this.resourceName}_${key}`.toUpperCase();
    const wanted = own.replace(/\W+/g, '_').replace(/^(?=\d)/, '_');
    let name = isVariable ? wanted : this.byValue.get(value);
    for (let number = 1; name === undefined; number++) {
      const candidate = number === 1 ? wanted : `${wanted}_${number}`;
      if (!this.names.includes(candidate)) name = candidate;
    }
    this.byValue.set(isVariable ? `${name}=${value}` : value, name);
    return `\${${this.prefix}${name}}`;
  };
}
