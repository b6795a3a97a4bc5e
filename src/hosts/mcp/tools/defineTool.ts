import type { Tool as Listing } from '@modelcontextprotocol/sdk/types.js';
import * as z from 'zod/v4';
import { parseArguments } from '../argumentSchemas';
import type { RequestContext } from '../requestContext';
import type { ToolOutput } from '../toolResults';

/**
 * Clients ask for approval by these hints, whose defaults assume the worst. The other hints mean
 * nothing for a tool that only reads.
 */
const effects = {
  reads: { readOnlyHint: true, openWorldHint: false },
  fetches: { readOnlyHint: true, openWorldHint: true },
  adds: { readOnlyHint: false, destructiveHint: false, openWorldHint: false },
  changes: { readOnlyHint: false, destructiveHint: true, openWorldHint: false },
};

/**
 * The listing is part of every request to the model, so it leaves these out. They are checked all
 * the same, and an error names the bound.
 */
const unlistedKeywords = [
  'default',
  'minimum',
  'maximum',
  'minLength',
  'maxLength',
  'maxItems',
] as const;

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
  const inputSchema = z.toJSONSchema(schema, {
    io: 'input',
    override: ({ jsonSchema }) => {
      for (const keyword of unlistedKeywords) delete jsonSchema[keyword];
    },
  }) as Listing['inputSchema'];
  // `$schema` only names the protocol's default dialect, which older validators do not know.
  delete inputSchema.$schema;
  return {
    listing: { name, title, description, inputSchema, annotations: effects[effect] },
    run: (request, given) => run(request, parseArguments(name, schema, given)),
  };
}
