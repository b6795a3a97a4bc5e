import type { Kind } from '../catalog/kinds';
import type { AssistantName } from './assistantNames';
import type { AssistantLocation, RenderInput } from './renderInput';
import type { ConversionLosses } from './renderTypes';

/** That an assistant reads a place, and what it fails to make of it. */
export interface LocationSupport extends ConversionLosses {
  place: AssistantLocation;
  /** It is another assistant's place, and is never written for this one's sake. */
  isForeign?: boolean;
  /** It stands in for the proper place, where that would widen the resource for others. */
  isStandIn?: boolean;
  /** Of namesakes in such places, the assistant loads only the first. */
  byName?: boolean;
  /** A condition that we cannot count on, such as "unless there is a CLAUDE.md". */
  condition?: string;
}

export interface Assistant {
  name: AssistantName;
  title: string;
  /** Files and folders which show that a workspace is used with it. */
  signs: string[];
  /** The places that it reads, the best first, or else why it has none. */
  reads: Record<Exclude<Kind, 'task'>, (subject: RenderInput) => LocationSupport[] | string>;
  /** Says why it will not load all of a shared file with this content. */
  examine?: (file: string, content: Buffer) => string | undefined;
  /** What the real program has been seen to load, and how. */
  confirmed?: { by: string; kinds: Kind[] };
}
