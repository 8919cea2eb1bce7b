export { cutCardNumbers } from './card-numbers';
export { concealStored } from './conceal-stored';
export { eraseLetters } from './erase-letters';
export { eraseRows } from './erase-rows';
export { keepMessages, type Received } from './keep-messages';
export { Privacy } from './privacy';
export { loadKey, requireKey } from './privacy-key';
export { saveMessage } from './stored-letters';
export { isSensitive } from './table-policy';
