/** Something that the catalog cannot tell. Until it is answered, the suggestion stands. */
export interface Question {
  id: string;
  text: string;
  suggested: string;
  /** What may be answered, in words. */
  expected: string;
  /** The answer as the mapping writes it, or undefined if it is not one. */
  read: (answer: string) => string | undefined;
}

export type Answers = ReadonlyMap<string, string>;

export interface Remark {
  /** The setting that it stands above in the file. */
  setting: string;
  text: string;
  /** The user should look at this before trusting the books. */
  needsCheck: boolean;
  question?: Question;
}

/** What there is to say about one part of a draft: explanations, doubts and open questions. */
export class Remarks {
  readonly all: Remark[] = [];

  constructor(private readonly answers: Answers) {}

  note(setting: string, text: string): void {
    this.all.push({ setting, text, needsCheck: false });
  }

  check(setting: string, text: string): void {
    this.all.push({ setting, text, needsCheck: true });
  }

  /** The user's answer if there is one, and otherwise the suggestion, marked for checking. */
  ask(setting: string, question: Question): string {
    const answer = this.answers.get(question.id);
    if (answer !== undefined) return answer;
    const text = `${question.text} Assumed: ${question.suggested}.`;
    this.all.push({ setting, text, needsCheck: true, question });
    return question.suggested;
  }
}

export const choice = (choices: readonly string[]): Pick<Question, 'expected' | 'read'> => ({
  expected: choices.join(', '),
  read: (answer) => choices.find((one) => one.toLowerCase() === answer.toLowerCase()),
});
