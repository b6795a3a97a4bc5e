import type { Tool as Listing } from '@modelcontextprotocol/sdk/types.js';
import * as z from 'zod/v4';
import { parseArguments } from '../argumentSchemas';
import type { RequestContext } from '../requestContext';
import type { ToolOutput } from '../toolResults';

const local = { destructiveHint: false, openWorldHint: false };
const reads = { ...local, readOnlyHint: true, idempotentHint: true };
const adds = { ...local, readOnlyHint: false, idempotentHint: false };

/** Clients ask for approval by these hints. All are stated, since the defaults assume the worst. */
const effects = {
  reads,
  fetches: { ...reads, openWorldHint: true },
  adds,
  changes: { ...adds, destructiveHint: true },
};

export interface Tool {
  listing: Listing;
  run: (request: RequestContext, given: unknown) => Promise<ToolOutput>;
}

interface Definition<Shape extends z.ZodRawShape> {
  /** Public, as are the names of its arguments: they may grow, but never change. */
  name: string;
  title: string;
  description: string;
  effect: keyof typeof effects;
  input: Shape;
  run: (request: RequestContext, input: z.output<z.ZodObject<Shape>>) => Promise<ToolOutput>;
}

export function defineTool<Shape extends z.ZodRawShape>(definition: Definition<Shape>): Tool {
  const { name, title, description, effect, input, run } = definition;
  const schema = z.strictObject(input);
  const inputSchema = z.toJSONSchema(schema, { io: 'input' }) as Listing['inputSchema'];
  // `$schema` only names the protocol's default dialect, which older validators do not know.
  delete inputSchema.$schema;
  return {
    listing: { name, title, description, inputSchema, annotations: { title, ...effects[effect] } },
    run: (request, given) => run(request, parseArguments(name, schema, given)),
  };
}
