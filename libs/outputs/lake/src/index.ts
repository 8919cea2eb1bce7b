export { type Archived, archiveOnce } from './archive-once';
export { archiver } from './archiver';
