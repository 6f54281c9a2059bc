// The mean equations written out literally. It shares no code with the solver.

/** Inputs of one kind: the group that sends them, their weight, and the weight of the link back, or 0. */
interface Kind {
  from: number;
  weight: number;
  back: number;
}

/** A group of nodes: its kinds of input, and for each class the number of each, its bias and its share. */
export interface Group {
  kinds: Kind[];
  classes: { counts: number[]; bias: number; share: number }[];
}

const factorial = (n: number): number => n < 2 ? 1 : n * factorial(n - 1);
const total = (values: number[]) => values.reduce((sum, value) => sum + value, 0);

/** All lists of this length whose whole numbers sum to at most `most`. */
function countLists(length: number, most: number): number[][] {
  if (length === 0) return [[]];
  return Array.from(
    { length: most + 1 },
    (_, first) => countLists(length - 1, most - first).map((rest) => [first, ...rest]),
  ).flat();
}

/** Π pⁿ/n!, which the multinomial and Poisson laws share. */
const powers = (counts: number[], rates: number[]) =>
  counts.reduce((all, n, at) => all * rates[at] ** n / factorial(n), 1);

/** Takes the chance of each degree, and `[value, probability]` pairs. */
export function pairwiseGroups(degrees: number[], symmetry: number, weights: number[][], biases: number[][]): Group[] {
  const kinds = weights.flatMap(([weight]) => [{ from: 0, weight, back: weight }, { from: 0, weight, back: 0 }]);
  const rates = weights.flatMap(([, chance]) => [chance * symmetry, chance * (1 - symmetry)]);
  const classes = countLists(kinds.length, degrees.length - 1).flatMap((counts) => {
    const share = degrees[total(counts)] * factorial(total(counts)) * powers(counts, rates);
    return biases.map(([bias, chance]) => ({ counts, bias, share: share * chance }));
  });
  return [{ kinds, classes: classes.filter(({ share }) => share > 0) }];
}

/** Genes and AND factors, with at most `most` inputs. */
export function geneGroups({ c, d, p, a, b, alpha, margin, geneBias }: Record<string, number>, most: number): Group[] {
  const group = (rows: number[][], bias: (degree: number) => number): Group => {
    const rates = rows.map(([rate]) => rate);
    return {
      kinds: rows.map(([, from, weight, back]) => ({ from, weight, back })),
      classes: countLists(rows.length, most)
        .map((counts) => ({
          counts,
          bias: bias(total(counts)),
          share: Math.exp(-total(rates)) * powers(counts, rates),
        })),
    };
  };
  const returned = (sign: number) => p * c * (1 + sign * b) / 2;
  return [
    group(
      [1, -1].flatMap((
        sign,
      ) => [[alpha * returned(sign), 1, sign, 1], [alpha * d * (1 + sign * a) / 2, 1, sign / d, 0]]),
      () => geneBias,
    ),
    group([[returned(1), 0, 1, 1], [returned(-1), 0, 1, -1], [(1 - p) * c, 0, 1, 0]], (degree) => margin - degree),
  ];
}

function average(
  kinds: Kind[],
  counts: number[],
  chances: number[],
  rule: (field: number) => number,
  field: number,
  kind = 0,
): number {
  if (kind === kinds.length) return rule(field);
  const n = counts[kind], chance = chances[kind];
  let sum = 0;
  for (let on = 0; on <= n; on++) {
    const odds = factorial(n) / factorial(on) / factorial(n - on) * chance ** on * (1 - chance) ** (n - on);
    sum += odds * average(kinds, counts, chances, rule, field + on * kinds[kind].weight, kind + 1);
  }
  return sum;
}

/** Each group's mean at each time. `rule` gives the chance that a node with this field is on at that time. */
export function naiveMeans(
  groups: Group[],
  initial: number[],
  steps: number,
  rule: (group: number, time: number, field: number) => number,
): number[][] {
  const means = initial.map((chance) => [chance]);
  const histories = groups.map(({ classes }, group) => classes.map(() => [initial[group]]));
  let messages: Record<string, number[]> = {};
  for (let time = 1; time <= steps; time++) {
    const sent: typeof messages = {};
    groups.forEach(({ kinds, classes }, group) => {
      const heard = [0, 1].map((own) =>
        kinds.map(({ from, weight, back }) => messages[`${from} ${back} ${weight}`]?.[own] ?? means[from][time - 1])
      );
      const update = (index: number, counts: number[], extra: number) => {
        const wasOn = histories[group][index][time - 2] ?? 0;
        const [off, on] = heard.map((chances) =>
          average(kinds, counts, chances, (field) => rule(group, time, field), classes[index].bias + extra)
        );
        return (1 - wasOn) * off + wasOn * on;
      };
      classes.forEach(({ counts }, index) => histories[group][index].push(update(index, counts, 0)));
      means[group].push(total(classes.map(({ share }, index) => share * histories[group][index][time])));
      kinds.forEach(({ weight, back }, kind) => {
        const ends = classes.map(({ counts, share }) => share * counts[kind]), allEnds = total(ends);
        if (back === 0 || allEnds === 0) return;
        sent[`${group} ${weight} ${back}`] = [0, 1].map((state) =>
          total(
            classes.map(({ counts }, index) =>
              ends[index] && ends[index] * update(index, counts.with(kind, counts[kind] - 1), state * weight)
            ),
          ) / allEnds
        );
      });
    });
    messages = sent;
  }
  return means;
}
