export { cutCardNumbers } from './card-numbers';
export { concealStored } from './conceal-stored';
export { decryptLetter } from './decrypt-letter';
export { eraseCustomer } from './erase-customer';
export { keepMessages, type Received } from './keep-messages';
export { requireKey } from './privacy-key';
export { Privacy } from './privacy';
export { isSensitive } from './table-policy';
