import type { Figure } from "../../mod.ts";
import { SaxesParser } from "../../src/deps/xml.ts";

/** Parses a figure's SVG strictly, and lists its elements, each with its attributes, `name` and `text`. */
export async function elementsOf(figure: Figure): Promise<Record<string, string>[]> {
  const parser = new SaxesParser();
  const elements = [];
  parser.on("opentag", ({ name, attributes }) => elements.push({ ...attributes, name, text: "" }));
  parser.on("text", (text) => elements.at(-1).text += text.trim());
  parser.write(await figure.toSvg()).close();
  return elements;
}

export async function textsOf(figure: Figure): Promise<string[]> {
  return (await elementsOf(figure)).map(({ text }) => text).filter(Boolean);
}

/** The unbroken pieces of the data paths that have this colour as their `stroke` or `fill`, as lists of [x, y]. */
export async function piecesOf(figure: Figure, color: string, paint = "stroke"): Promise<number[][][]> {
  return (await elementsOf(figure))
    .filter((element) => element.name === "path" && element[paint] === color && !element.transform)
    .flatMap(({ d }) => d.split("M").slice(1))
    .map((piece) => piece.replace("Z", "").split("L").map((point) => point.split(",").map(Number)));
}
