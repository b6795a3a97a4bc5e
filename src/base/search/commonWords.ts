/* English words that say little about what is sought. */

/** They only hold a sentence together. */
export const stopWords = setOf(`
  a about after all also am an and any anything are aren as at be because been before being both but
  by can cannot could d did didn do does doesn doing don each else even ever every for from had has
  have having he her here his how i if in into is isn it its itself just ll m may me might mine more
  most much must my myself no nor not of off on once only onto or other our ours out over own please
  re really s shall she should so some somebody someone something such t than that the their them
  then there these they this those through to too under until up us ve very via was we were what when
  where whether which while who whom whose why will with within without won would you your yours
`);

/** They frame a request. A result need not have them, though it ranks a little higher if it does. */
export const fillerWords = setOf(`
  add adding app application applications apps bad best better build building check checking code
  coding create creating easy existing find finding generate generating get getting give good great
  help helping helps improve improving issue issues keep know language let like look looking make makes
  making need needed needs new nice old problem problems project projects proper properly put right
  set show stop stuff take tell thing things tips try trying turn use used using want wanted wants way
  ways work working write writing
`);

/** In a name they narrow nothing: `rust-expert` is as much about Rust as `rust` is. */
export const roleWords = setOf(`
  best conventions developer engineer expert guide guidelines practices pro software specialist
  standards
`);

function setOf(words: string): Set<string> {
  return new Set(words.trim().split(/\s+/));
}
