/** Digits in one run, or in the groups that cards are printed in. Decimals are left alone. */
const CANDIDATE =
  /(?<!\d|\d\.)(?:\d{13,19}|\d{4}([ .\u00a0-])(?:\d{4}\1\d{4}\1\d{4}(\1\d{3})?|\d{6}\1\d{4,5}))(?!\d|\.\d)/g;

/** How the card networks' numbers start, and how long they are. */
const ISSUED = /^(?:4\d{12}|3[47]\d{13}|3[0689]\d{12,17}|(?:2[2-7]|35|[4-6]\d|8[12])\d{14,17})$/;

/** One word of letters and digits, such as ch_4242424242424242 or a UUID. */
const IDENTIFIER = /^(?=.*?[a-z])[\w-]+$/i;

const digitsOf = (text: string) => text.replace(/\D/g, '');

function passesLuhn(digits: string): boolean {
  let sum = 0;
  for (let place = 0; place < digits.length; place++) {
    const digit = Number(digits.at(-1 - place)) * (place % 2 === 0 ? 1 : 2);
    sum += digit > 9 ? digit - 9 : digit;
  }
  return sum % 10 === 0;
}

const isCardNumber = (text: string) => ISSUED.test(digitsOf(text)) && passesLuhn(digitsOf(text));

export const lastFour = (cardNumber: string): string => digitsOf(cardNumber).slice(-4);

/** Free text with each card number in it cut to ****4242. */
export function cutCardNumbers(text: string): string {
  if (text.length < 13 || !/\d{4}/.test(text) || IDENTIFIER.test(text)) return text;
  const candidates = new RegExp(CANDIDATE);
  let [cut, copied] = ['', 0];
  for (let found; (found = candidates.exec(text));) {
    const [whole, , fifthGroup = ''] = found;
    // Three more digits may end a long number, or be the security code after a usual one.
    const number = [whole, whole.slice(0, whole.length - fifthGroup.length)].find(isCardNumber);
    if (number) {
      cut += `${text.slice(copied, found.index)}****${lastFour(number)}`;
      copied = candidates.lastIndex;
    } else {
      // A number may start at this one's second group, after a year, say.
      candidates.lastIndex = found.index + 1;
    }
  }
  return cut + text.slice(copied);
}
