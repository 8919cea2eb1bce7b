/** `never_received` and `PAYMENT` become "Never received" and "Payment". */
export const inWords = (name: string): string =>
  name.charAt(0).toUpperCase() + name.slice(1).toLowerCase().replace(/[_-]/g, ' ');

export const asSentence = (phrase: string): string =>
  `${phrase.charAt(0).toUpperCase()}${phrase.slice(1)}.`;
