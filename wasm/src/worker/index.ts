// The Cloudflare Worker. It carries requests to package endpoint, as package server does in Go.
import { BerlensError } from "../api.js";
import { Body, downloads, Incomplete, outgoing } from "./body.js";
import type { Codec } from "./codec.js";
import { Busy, small } from "./pool.js";
import { codecFor } from "./start.js";

interface Environment {
  /** Settings such as "body=1M response=8M". */
  LIMITS?: string;
  ASSETS?: { fetch(request: Request): Promise<Response> };
}

class Exhausted extends Error {}

export default {
  async fetch(request: Request, env: Environment): Promise<Response> {
    const forPage = new URL(request.url).pathname === "/" && ["GET", "HEAD"].includes(request.method);
    if (forPage && env.ASSETS) return env.ASSETS.fetch(request);
    const limits = String(env.LIMITS ?? "").replaceAll(",", " ");
    const body = new Body();
    try {
      await body.read(request, codecFor(limits).maxBody);
      const attempt = () => respond(codecFor(limits), request, body);
      // With the pool empty, the second attempt has all the room that it can need.
      return attempt() ?? ((await downloads.when(Number.POSITIVE_INFINITY, attempt)) as Response);
    } catch (error) {
      return refusalFor(error);
    } finally {
      body.release();
    }
  },
};

/** Returns nothing if other answers leave no room for this one. */
function respond(codec: Codec, request: Request, body: Body): Response | undefined {
  body.check();
  let answer: ReturnType<Codec["answer"]>;
  try {
    answer = codec.answer(request, body, Math.max(downloads.room, small));
  } catch (cause) {
    throw codec.dead ? new Exhausted("", { cause }) : cause;
  }
  if (!answer) return undefined;
  const { status, describes, chunks } = answer;
  const headers = new Headers([...answer.headers, ["Berlens-Memory", String(codec.memory)]]);
  if (status === 204) return new Response(null, { status, headers });
  return new Response(describes ? OPENAPI : outgoing(chunks), { status, headers });
}

/** Answers where Go cannot. Nothing is logged: an error's text could quote the input. */
function refusalFor(error: unknown): Response {
  if (error instanceof Incomplete) {
    return problem(400, "Bad Request", "body-incomplete", "the body stopped early, or took too long to arrive");
  }
  if (error instanceof Exhausted) {
    const detail = "this input needs more memory than a Worker has; the page and the berlens command take larger input";
    return problem(413, "Content Too Large", "out-of-memory", detail);
  }
  if (error instanceof Busy) {
    return problem(503, "Service Unavailable", "busy", "other large requests fill the memory; send it again");
  }
  const detail = error instanceof BerlensError ? error.message : "the decoder could not be started";
  return problem(500, "Internal Server Error", "internal", `the Worker or its variable LIMITS is at fault: ${detail}`);
}

function problem(status: number, title: string, code: string, detail: string): Response {
  return new Response(`${JSON.stringify({ type: "about:blank", title, status, code, detail })}\n`, {
    status,
    headers: {
      "Content-Type": "application/problem+json",
      "Access-Control-Allow-Origin": "*",
      "Cache-Control": "no-store",
      "Content-Security-Policy": "default-src 'none'; sandbox",
      "X-Content-Type-Options": "nosniff",
    },
  });
}
