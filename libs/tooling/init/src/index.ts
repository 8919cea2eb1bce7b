export {
  CURRENCY_QUESTION,
  doubtsOf,
  type Draft,
  draftMapping,
  TIMEZONE_QUESTION,
} from './draft/draft-mapping';
export type { Question } from './draft/remarks';
export { writeDraft } from './draft/write-draft';
export { type Preview, previewMapping, type SampleRow } from './preview-mapping';
export { surveySource } from './survey-source';
