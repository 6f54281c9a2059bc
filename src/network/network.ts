import { checkNumber, checkOptions, show } from "../core/check.ts";
import { InputError } from "../core/errors.ts";
import { sha256 } from "../core/hash.ts";
import { requireMemory } from "../core/memory.ts";
import { type Groups, type NodeRef, Nodes, type PerNode } from "./nodes.ts";
import { LinkCollector } from "./link-collector.ts";
import { checkWeight, findLink, type LinkColumns, STRENGTH, wire, type Wiring } from "./wiring.ts";

/** A link: while `source` is on, `weight` is added to the field of `target`. */
export type Link = readonly [source: NodeRef, target: NodeRef, weight: number];

/** What {@link Network.fromLinks} takes. Give `size` or `names`. */
export interface NetworkDescription {
  /** The number of nodes, which then go by their indices. */
  size?: number;
  /** A distinct name for each node. */
  names?: readonly string[];
  /** The links, each pair at most once. A weight of zero is no link. */
  links: Iterable<Link | readonly NodeRef[]>;
  /** Added to each node's field. Zero by default. */
  bias?: PerNode;
  /** Named sets of nodes, for means, noise levels and interventions. */
  groups?: Groups;
}

/** A network's insides. They are shared, not copied: never write to them. */
export interface NetworkParts extends Wiring {
  nodes: Nodes;
  bias: Float64Array;
  notices: readonly string[];
}

export const MOST_NODES = 2 ** 31 - 1;

let construct: (parts: NetworkParts) => Network;
let open: (value: object) => NetworkParts | undefined;

/**
 * An immutable network of weighted, directed links.
 *
 * @example
 * ```ts
 * import { Network } from "../../mod.ts";
 *
 * const toggle = Network.fromLinks({
 *   names: ["lacI", "tetR"],
 *   links: [["lacI", "tetR", -2], ["tetR", "lacI", -2]],
 *   bias: 1,
 * });
 * console.log(toggle.size, toggle.linkCount); // 2 2
 * ```
 */
export class Network {
  readonly #parts: NetworkParts;
  #sha256?: string;

  static {
    construct = (parts) => new Network(parts);
    open = (value) => #parts in value ? value.#parts : undefined;
  }

  private constructor(parts: unknown) {
    if (!((parts as NetworkParts | undefined)?.nodes instanceof Nodes)) {
      throw new InputError("A Network is not made with new.", "Use Network.fromLinks.");
    }
    this.#parts = parts as NetworkParts;
    Object.freeze(this);
  }

  /** Builds a network from `[source, target, weight]` triples. Weights and biases may be up to 1e100 in size. */
  static fromLinks(description: NetworkDescription): Network {
    checkOptions("Network.fromLinks", description, ["size", "names", "links", "bias", "groups"]);
    const { names, links, bias, groups } = description;
    if (names !== undefined && !Array.isArray(names)) {
      throw new InputError(`names is ${show(names)}.`, "Give an array of strings.");
    }
    if (names === undefined && description.size === undefined) {
      throw new InputError("size is missing.", "Give the number of nodes as size, or list them in names.");
    }
    const size = checkNumber("size", description.size ?? names?.length, { integer: true, min: 1, max: MOST_NODES });
    requireMemory(`A network of ${size} nodes`, 32 * size, "Use fewer nodes.");
    const nodes = new Nodes(size, names, groups);
    return assembleNetwork(nodes, toColumns(nodes, links), bias);
  }

  /** The number of nodes. */
  get size(): number {
    return this.#parts.nodes.size;
  }

  /** Each node's name: "0", "1", … unless names were given. */
  get names(): readonly string[] {
    return this.#parts.nodes.names;
  }

  /** The number of links, self-links included. A reciprocal pair counts as two. */
  get linkCount(): number {
    return this.#parts.sources.length;
  }

  /** The names of the groups. */
  get groupNames(): readonly string[] {
    return this.#parts.nodes.groupNames;
  }

  /** What the reader of the network's file merged, dropped or assumed. Empty for other networks. */
  get notices(): readonly string[] {
    return this.#parts.notices;
  }

  /** A hash of the links, biases, names and groups. The order in which links were given does not matter. */
  get sha256(): string {
    const { nodes, starts, sources, weights, bias } = this.#parts;
    if (this.#sha256 === undefined) {
      const named = nodes.named && nodes.names.some((name, node) => name !== String(node));
      const header = JSON.stringify([nodes.size, named ? nodes.names : null, nodes.groupNames]);
      this.#sha256 = sha256(header, starts, sources, weights, bias, nodes.groupOf);
    }
    return this.#sha256;
  }

  /** Yields `[source, target, weight]` with nodes as indices, ordered by target and then by source. */
  *links(): Generator<[source: number, target: number, weight: number]> {
    const { starts, sources, weights } = this.#parts;
    for (let target = 0; target < this.size; target++) {
      for (let link = starts[target]; link < starts[target + 1]; link++) yield [sources[link], target, weights[link]];
    }
  }

  /** The weight of the link from `source` to `target`, or zero if there is none. */
  weight(source: NodeRef, target: NodeRef): number {
    return this.#parts.weights[findLink(this.#parts, this.indexOf(source), this.indexOf(target))] ?? 0;
  }

  /** Each node's bias, as a new array. */
  biases(): Float64Array {
    return this.#parts.bias.slice();
  }

  /** The index of a node, which is its place in every result. */
  indexOf(node: NodeRef): number {
    return this.#parts.nodes.indexOf(node, "The call");
  }

  /** What `console.log` shows. */
  [Symbol.for("Deno.customInspect")](): string {
    return `Network { size: ${this.size}, linkCount: ${this.linkCount} }`;
  }

  /** The indices of a group's nodes, in rising order. */
  members(group: string): Uint32Array {
    return this.#parts.nodes.members(group);
  }
}

/** Builds a network from columns of valid node indices, without the cost of a triple for each link. */
export function assembleNetwork(
  nodes: Nodes,
  links: LinkColumns,
  bias: PerNode = 0,
  notices: readonly string[] = [],
): Network {
  // Adding zero turns -0 into 0, which keeps the hash of equal networks equal.
  const biases = nodes.spread("bias", bias, STRENGTH, 0).map((value) => value + 0);
  return construct({ nodes, ...wire(nodes, links), bias: biases, notices: Object.freeze([...notices]) });
}

/** Opens a network to the library's own code, and refuses anything else that a script passed as one. */
export function partsOf(network: Network): NetworkParts {
  const parts = typeof network === "object" && network !== null ? open(network) : undefined;
  if (parts) return parts;
  throw new InputError(
    `Expected a Network, not ${show(network)}.`,
    "Make one with Network.fromLinks, ensemble.sample or await readNetwork.",
  );
}

function toColumns(nodes: Nodes, links: NetworkDescription["links"]): LinkColumns {
  const fix = "Give links as [source, target, weight] triples.";
  if (typeof links?.[Symbol.iterator] !== "function") throw new InputError(`links is ${show(links)}.`, fix);
  const collector = new LinkCollector(Array.isArray(links) ? links.length : 0);
  let at = 0;
  for (const link of links) {
    if (!Array.isArray(link) || link.length !== 3) throw new InputError(`links[${at}] is ${show(link)}.`, fix);
    const source = nodes.find(link[0]) ?? nodes.indexOf(link[0], `links[${at}]`);
    const target = nodes.find(link[1]) ?? nodes.indexOf(link[1], `links[${at}]`);
    collector.add(source, target, checkWeight(nodes, source, target, link[2]));
    at++;
  }
  return collector.columns();
}
