export {
  findLetterIds,
  findLetters,
  type LetterFilter,
  readLetters,
  type WholeLetter,
} from './find-letters';
export { appendToFeed, DEAD_LETTERS, lettersIn, markPublished } from './letter-feed';
export {
  closeLetters,
  countOpenLetters,
  insertLetters,
  type NewLetter,
  saveMessage,
  supersedeLetters,
  supersedeUnusableLetters,
} from './write-dead-letters';
