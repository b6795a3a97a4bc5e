export type { DifferingCopies, ImportReviewer } from '../features/import/importTypes';
