export type {
  DifferingCopies,
  ImportedResource,
  ImportOptions,
  ImportOutcome,
  ImportReviewer,
} from '../features/import/importTypes';
