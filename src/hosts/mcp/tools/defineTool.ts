import type { Tool as Listing } from '@modelcontextprotocol/sdk/types.js';
import * as z from 'zod/v4';
import { parseArguments } from '../argumentSchemas';
import type { RequestContext } from '../requestContext';
import type { ToolOutput } from '../toolResults';

/** A client asks its user by these, so each is stated: the protocol's defaults assume the worst. */
const effects = {
  reads: { readOnlyHint: true, destructiveHint: false, idempotentHint: true, openWorldHint: false },
  fetches: {
    readOnlyHint: true,
    destructiveHint: false,
    idempotentHint: true,
    openWorldHint: true,
  },
  adds: {
    readOnlyHint: false,
    destructiveHint: false,
    idempotentHint: false,
    openWorldHint: false,
  },
  changes: {
    readOnlyHint: false,
    destructiveHint: true,
    idempotentHint: false,
    openWorldHint: false,
  },
};

export interface Tool {
  listing: Listing;
  run: (call: RequestContext, given: unknown) => Promise<ToolOutput>;
}

interface Definition<Shape extends z.ZodRawShape> {
  /** Public, as are the names of its arguments: they may grow, but never change. */
  name: string;
  title: string;
  description: string;
  effect: keyof typeof effects;
  input: Shape;
  run: (
    call: RequestContext,
    input: z.output<z.ZodObject<Shape, z.core.$strict>>,
  ) => Promise<ToolOutput>;
}

export function defineTool<Shape extends z.ZodRawShape>(definition: Definition<Shape>): Tool {
  const { name, title, description, effect, input, run } = definition;
  const schema = z.strictObject(input);
  const inputSchema = z.toJSONSchema(schema, { io: 'input' }) as Listing['inputSchema'];
  // It only names the protocol's default, which a client with an older validator does not know.
  delete inputSchema.$schema;
  return {
    listing: { name, title, description, inputSchema, annotations: { title, ...effects[effect] } },
    run: (call, given) => run(call, parseArguments(name, schema, given)),
  };
}
