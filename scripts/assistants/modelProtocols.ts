import { asList, isRecord, type JsonObject } from '../../src/base/jsonValues';

/** What the stub model says: a call of a tool, or else a word that ends the turn. */
export interface ToolCall {
  tool: string;
  input: JsonObject;
  /** Codex groups some of its tools. */
  namespace?: string;
}

interface Protocol {
  path: RegExp;
  /** The events of a streamed answer. */
  events: (call: ToolCall | undefined, id: string) => JsonObject[];
}

const text = 'Done.';

const anthropic: Protocol = {
  path: /\/messages(\?|$)/,
  events: (call, id) => {
    const usage = { input_tokens: 1, output_tokens: 1 };
    const message = { id, type: 'message', role: 'assistant', model: 'stub', content: [], usage };
    const [block, delta] = call
      ? [
          { type: 'tool_use', id, name: call.tool, input: {} },
          { type: 'input_json_delta', partial_json: JSON.stringify(call.input) },
        ]
      : [
          { type: 'text', text: '' },
          { type: 'text_delta', text },
        ];
    return [
      { type: 'message_start', message },
      { type: 'content_block_start', index: 0, content_block: block },
      { type: 'content_block_delta', index: 0, delta },
      { type: 'content_block_stop', index: 0 },
      { type: 'message_delta', delta: { stop_reason: call ? 'tool_use' : 'end_turn' }, usage },
      { type: 'message_stop' },
    ];
  },
};

const chatCompletions: Protocol = {
  path: /\/chat\/completions$/,
  events: (call, id) => {
    const called = call && { name: call.tool, arguments: JSON.stringify(call.input) };
    const delta = called
      ? { role: 'assistant', tool_calls: [{ index: 0, id, type: 'function', function: called }] }
      : { role: 'assistant', content: text };
    const choices = [{ index: 0, delta, finish_reason: call ? 'tool_calls' : 'stop' }];
    return [{ id, object: 'chat.completion.chunk', created: 0, model: 'stub', choices }];
  },
};

const responses: Protocol = {
  path: /\/responses$/,
  events: (call, id) => {
    const item = call
      ? {
          type: 'function_call',
          call_id: id,
          name: call.tool,
          namespace: call.namespace,
          arguments: JSON.stringify(call.input),
        }
      : { type: 'message', id, role: 'assistant', content: [{ type: 'output_text', text }] };
    return [
      { type: 'response.created', response: { id } },
      { type: 'response.output_item.done', item },
      { type: 'response.completed', response: { id } },
    ];
  },
};

const gemini: Protocol = {
  path: /:streamGenerateContent/,
  events: (call) => {
    const part = call ? { functionCall: { name: call.tool, args: call.input } } : { text };
    return [{ candidates: [{ content: { role: 'model', parts: [part] }, finishReason: 'STOP' }] }];
  },
};

export const protocols: Protocol[] = [anthropic, chatCompletions, responses, gemini];

/** The names in a request's `tools`, in any of the four spellings. */
export function toolNames(tools: unknown): string[] {
  return asList(tools)
    .filter(isRecord)
    .flatMap((tool) => {
      const { name, type } = isRecord(tool.function) ? tool.function : tool;
      if (tool.functionDeclarations) return toolNames(tool.functionDeclarations);
      if (tool.tools) return toolNames(tool.tools).map((each) => `${String(name)}.${each}`);
      return String(name ?? type);
    });
}
