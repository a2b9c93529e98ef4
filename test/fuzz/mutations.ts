import type { Chooser } from '../support/random';

const WORDS =
  `model block record connector type function package end equation algorithm initial extends redeclare replaceable
  inner outer final each parameter constant discrete input output flow stream partial protected public if then else elseif for in
  loop while when elsewhen break return connect der pre sample reinit assert delay noEvent smooth size sum zeros fill min max
  String Integer Real Boolean Clock time true false not and or previous hold unit start fixed expandable operator import
  ( ) [ ] { } , ; : = := . + - * / ^ < <= == <> " ' /* // 0 1 -1 2 3 1e308 1e-320 2147483648 0.5 "" "m" {} [1] [:] [0] {1,2} ()`.split(
    /\s+/,
  );
const TOKEN = /\/\/.*|"(?:\\.|[^"\\])*"|[A-Za-z_]\w*|\d+\.?\d*|\s+|[^]/g;
/** A token of the same kind mostly keeps the syntax whole, and so reaches the later stages. */
const KINDS = [
  /^\d/,
  /^[-+*/^]$/,
  /^(parameter|constant|discrete|input|output|flow|stream|inner|outer|final|replaceable)$/,
  /^(model|block|record|connector|type|function|package)$/,
  /^(end|equation|algorithm|initial|extends|if|then|else\w*|for|in|loop|while|when|connect|annotation|each|redeclare|\W.*)$/,
  /./,
];
const FIXED_KIND = 4;
const kindOf = (token = '') => KINDS.findIndex((pattern) => pattern.test(token));

function mutateTokens(text: string, { below, pick }: Chooser) {
  const tokens: string[] = text.match(TOKEN) ?? [];
  const choice = below(16);
  const isEligible = (token: string) =>
    token.trim() && !token.startsWith('//') && (choice < 3 || kindOf(token) !== FIXED_KIND);
  const positions = tokens.flatMap((token, position) => (isEligible(token) ? [position] : []));
  const at = pick(positions) ?? 0;
  const alike = [...tokens, ...WORDS].filter((token) => isEligible(token) && kindOf(token) === kindOf(tokens[at]));
  const wrapped = `${pick(['der', 'pre', 'sqrt', 'sum', 'integer', 'noEvent', ''])}(${tokens[at]})`;
  tokens[at] =
    ['', `${pick(WORDS)} ${tokens[at]}`, `${tokens[at]}${pick(WORDS)} `, wrapped][choice] ?? pick(alike) ?? '';
  return tokens.join('');
}

function mutateLines(text: string, { below, pick }: Chooser) {
  const lines = text.split('\n');
  const [at, choice] = [below(lines.length), below(3)];
  lines.splice(at, choice === 0 ? 0 : 1, ...(choice === 1 ? [] : [pick(lines)]));
  return lines.join('\n');
}

function mutateBytes(bytes: Uint8Array, { below, pick }: Chooser) {
  const copy = Uint8Array.from(bytes);
  // The sizes and types of a binary file lie mostly near its start.
  copy[below(below(2) ? copy.length : Math.min(copy.length, 400))] = pick([0, 1, 0x7f, 0x80, 0xff, below(256)]);
  return copy;
}

/** One to three changes: a token, a line or a byte, or the end cut off. */
export function mutate(original: Uint8Array, isText: boolean, chooser: Chooser) {
  let bytes = original;
  for (let changes = chooser.pick([1, 1, 1, 2, 3]); changes > 0; changes--) {
    const choice = chooser.below(20);
    if (choice === 0) bytes = bytes.subarray(0, chooser.below(bytes.length));
    else if (choice === 1 || !isText) bytes = mutateBytes(bytes, chooser);
    else bytes = Buffer.from((choice < 7 ? mutateLines : mutateTokens)(Buffer.from(bytes).toString(), chooser));
  }
  return bytes;
}
