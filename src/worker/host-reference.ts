import type { BirpcReturn } from "birpc";
import type { BridgeId } from "../bridge/session/status";
import type { ReadRequest, Reference } from "../reference/reference";
import type { PackageExtras } from "./settings";
import { unpackReading } from "./threads/packed-reading";
import { unwrap, type Answers, type HostFunctions, type ReferenceCall } from "./threads/protocol";

export type HostThread = Pick<BirpcReturn<HostFunctions, object, false>, "$call" | "$callEvent">;

/** A real Sublime, as a worker sees it: there is one for each client, and the host thread holds it. */
export function hostReference(host: HostThread, id: BridgeId, extras: PackageExtras): Reference {
  const ask = async <Q extends ReferenceCall>(question: Q) =>
    unwrap(await host.$call("ask", { id, extras }, question)) as Answers[Q["method"]];
  return {
    id,
    async read(request) {
      const answer = await ask({ method: "read", request: plain(request) });
      return { ...unpackReading(answer), reference: answer.reference, build: answer.build, syntax: answer.syntax };
    },
    explain: (request, positions) => ask({ method: "explain", request: plain(request), positions }),
    runSyntaxTest: (request) => ask({ method: "runSyntaxTest", request: plain(request) }),
    findResources: (pattern) => ask({ method: "findResources", pattern }),
  };
}

/** A signal cannot cross threads. The host has its own, which ends with this worker. */
function plain<Request extends ReadRequest>(request: Request): Request {
  return { ...request, signal: undefined };
}
