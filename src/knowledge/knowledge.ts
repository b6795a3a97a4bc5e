import { ArtifactGraph } from './artifactGraph';
import type { Convention } from './conventions/convention';

/** A project's artifacts, with the conventions that read and write them. */
export class Knowledge extends ArtifactGraph {
  constructor(
    readonly allConventions: Convention[],
    ...graph: ConstructorParameters<typeof ArtifactGraph>
  ) {
    super(...graph);
  }

  /** The conventions that the project uses. */
  get conventions(): Convention[] {
    return this.allConventions.filter(({ isPresent }) => isPresent);
  }

  /** The project's own word for `@spec`, if it has one. */
  get annotationTag(): string | undefined {
    return this.allConventions.find(({ code }) => code?.annotationTag)?.code?.annotationTag;
  }
}
