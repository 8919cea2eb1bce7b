import type { ImportOutcome } from '@trueup/decide';
import { quoted } from '@trueup/mapping';
import { cutCardNumbers } from '@trueup/privacy';
import type { Notice } from './notices';

/** Tells of a key that the files of one command give twice. Correcting an earlier import is no clash. */
export function clashTeller(
  files: { name: string; turn: number }[],
): (outcome: ImportOutcome) => Notice | undefined {
  const byTurn = new Map(files.map(({ name, turn }, place) => [turn, { name, place }]));
  return ({ clash }) => {
    if (!clash) return undefined;
    const { key, own, rival, hasWon } = clash;
    const [ours, theirs] = [byTurn.get(own.turn), byTurn.get(rival.turn)];
    // A loser that is still to be read tells of it then.
    if (!ours || !theirs || (hasWon && theirs.place > ours.place)) return undefined;
    const places = [`${ours.name}:${own.line}`, `${theirs.name}:${rival.line}`];
    const [winner, loser] = hasWon ? places : places.reverse();
    return {
      kind: 'clash',
      text: `Key ${quoted(cutCardNumbers(key))} comes twice with different values: ${winner} wins over ${loser}`,
    };
  };
}
