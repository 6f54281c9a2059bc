// Runs the commands in its argument, a JSON list of argument lists, and stops at the first that fails. They share one
// process, since loading the plotting library for each would take most of the time.
import { main } from "../../scripts/cli/program.ts";

for (const args of JSON.parse(Deno.args[0]) as string[][]) {
  console.error(`boolcav ${args.join(" ")}`);
  // An example's made-up run stands for a real one.
  const someRun = () => `runs/${Array.from(Deno.readDirSync("runs"), ({ name }) => name).sort().at(-1)}`;
  await main(args.map((arg) => /^runs\/\w+-\d+-\d+$/.test(arg) ? someRun() : arg));
  if (Deno.exitCode !== 0) break;
}
