import type { BirpcReturn } from "birpc";
import type { RealSublime } from "../bridge/real-sublime";
import type { BridgeId } from "../bridge/session/status";
import { Token, type Reading } from "../core/reading";
import { ScopeStack } from "../core/scope-stack";
import type { ReadRequest, Reference } from "../reference/reference";
import {
  unwrap,
  type HostFunctions,
  type PackedReading,
  type ReferenceAnswer,
  type ReferenceAnswers,
  type ReferenceCall,
} from "./protocol";
import type { PackageExtras } from "./settings";

export function packReading({ tokens, notes }: Reading): PackedReading {
  const stacks: [number, string][] = [];
  const numbers = new Map<ScopeStack, number>();
  const numberOf = (stack: ScopeStack): number => {
    const unseen: ScopeStack[] = [];
    for (; stack.parent && !numbers.has(stack); stack = stack.parent) unseen.push(stack);
    let number = numbers.get(stack) ?? 0;
    for (const child of unseen.reverse()) {
      number = stacks.push([number, child.name]);
      numbers.set(child, number);
    }
    return number;
  };

  const runs = new Uint32Array(tokens.reduce((size, line) => size + 1 + 2 * line.length, 0));
  let next = 0;
  for (const line of tokens) {
    runs[next++] = line.length;
    for (const { end, stack } of line) {
      runs[next++] = end;
      runs[next++] = numberOf(stack);
    }
  }
  return { stacks, runs, notes };
}

export function unpackReading({ stacks: table, runs, notes }: PackedReading): Reading {
  const root = ScopeStack.root();
  const stacks = [root];
  for (const [parent, name] of table) stacks.push((stacks[parent] ?? root).push(name));

  const tokens: Token[][] = [];
  let next = 0;
  const take = () => runs[next++] ?? 0;
  while (next < runs.length) {
    const line: Token[] = [];
    for (let count = take(); count > 0; count--) {
      line.push(new Token(line.at(-1)?.end ?? 0, take(), stacks[take()] ?? root));
    }
    tokens.push(line);
  }
  return { tokens, notes };
}

/** The host thread's half of `remoteReference`. */
export async function answerCall(
  sublime: RealSublime,
  call: ReferenceCall,
  signal: AbortSignal,
): Promise<ReferenceAnswer> {
  switch (call.method) {
    case "read": {
      const reading = await sublime.read({ ...call.request, signal });
      return { ...packReading(reading), provenance: reading.provenance };
    }
    case "explain":
      return sublime.explain({ ...call.request, signal }, call.positions);
    case "runSyntaxTest":
      return sublime.runSyntaxTest({ ...call.request, signal });
  }
}

export type HostThread = Pick<BirpcReturn<HostFunctions, object, false>, "$call" | "$callEvent">;

/** A real Sublime, as a worker sees it: there is one for each client, and the host thread holds it. */
export function remoteReference(host: HostThread, id: BridgeId, extras: PackageExtras): Reference {
  const ask = async <Call extends ReferenceCall>(call: Call) =>
    unwrap(await host.$call("ask", { id, extras }, call)) as ReferenceAnswers[Call["method"]];
  return {
    async read(given) {
      const request = withoutSignal(given);
      const { provenance, ...packed } = await ask({ method: "read", request });
      return {
        ...unpackReading(packed),
        provenance,
        explain: (positions) => ask({ method: "explain", request, positions }),
      };
    },
    runSyntaxTest: (request) => ask({ method: "runSyntaxTest", request: withoutSignal(request) }),
  };
}

/** A signal cannot cross threads. The host has its own, which ends with this worker. */
function withoutSignal<Request extends ReadRequest>(request: Request): Request {
  return { ...request, signal: undefined };
}
