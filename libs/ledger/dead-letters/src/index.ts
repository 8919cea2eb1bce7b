export {
  findLetterIds,
  findLetters,
  type LetterFilter,
  readLetters,
  type WholeLetter,
} from './find-letters';
export {
  closeLetters,
  countOpenLetters,
  insertLetters,
  type NewLetter,
  supersedeLetters,
  supersedeUnusableLetters,
} from './write-dead-letters';
