export {
  type Buckets,
  commonHashing,
  type PostingRow,
  type RowDigests,
  rowDigests,
} from './row-digests';
