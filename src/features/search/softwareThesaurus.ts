import { Thesaurus } from '../../base/search/thesaurus';
import { listTechnologies } from './technologies';

/** Abbreviations, and spellings of one term. */
// prettier-ignore
const sameTerms = [
  'accessibility, a11y', 'internationalization, internationalisation, i18n',
  'localization, localisation, l10n', 'observability, o11y', 'documentation, docs, doc',
  'database, db', 'repository, repo', 'configuration, config', 'specification, spec',
  'dependency, dep', 'performance, perf', 'authentication, auth, authn', 'authorization, authz',
  'environment, env', 'license, licence', 'library, lib', 'extension, ext',
  'pull request, pr, merge request', 'continuous integration, ci, ci/cd',
  'continuous delivery, continuous deployment, cd, ci/cd', 'infrastructure as code, iac',
  'end to end, e2e', 'test driven development, test driven, tdd', 'behavior driven development, bdd',
  'domain driven design, ddd', 'object oriented, oop', 'quality assurance, qa',
  'architecture decision record, architectural decision record, adr',
  'product requirements document, product requirements, prd', 'site reliability, sre', 'technical debt, tech debt',
  'user interface, ui', 'user experience, ux', 'command line, cli', 'frontend, front end',
  'backend, back end', 'machine learning, ml', 'artificial intelligence, ai',
  'large language model, llm', 'retrieval augmented generation, rag', 'regular expression, regex, regexp',
  'search engine optimization, seo', 'internet of things, iot', 'single sign on, sso',
  'content management system, cms', 'database administrator, dba', 'postmortem, post mortem',
  'github, gh', 'microsoft, ms', 'macos, mac os, osx', 'yaml, yml', 'excel, xlsx', 'powerpoint, pptx',
  'unit test, unit testing', 'package manager, package management',
];

/** Words that people use for one need. */
// prettier-ignore
const similarTerms = [
  'performance, optimization, optimize, slow, slowly, fast, faster, speed, speed up, latency, tuning, bottleneck',
  'small, smaller, shrink, size, minimize, optimize', 'reduce, lower, cut, optimize',
  'cost, price, pricing, bill, billing, spend, expensive, cheap, cheaper, budget',
  'security, secure, vulnerability, harden, hardening, insecure, exploit',
  'secret, credential, password, api key', 'privacy, gdpr, personal data, pii',
  'bug, debug, debugging, troubleshoot, diagnose, crash, defect', 'fix, repair, resolve, remediation',
  'broken, dead, failing', 'error, exception, failure', 'incident, outage, downtime, on call',
  'refactor, restructure, clean up, cleanup, simplify, tidy', 'remove, delete, cleanup, rid',
  'upgrade, migrate, migration, modernize, port', 'update, upgrade, bump, up to date',
  'convert, transform, export', 'deploy, deployment, release, rollout, ship, publish',
  'review, audit, inspect, critique', 'verify, validate, check', 'lint, linter, static analysis',
  'convention, guideline, standard, best practice, style guide, rule',
  'translate, translation, localization, i18n, internationalization, multilingual',
  'accessibility, accessible, wcag, screen reader', 'diagram, chart, flowchart, visualize',
  'monitoring, observability, telemetry, tracing, metrics', 'log, logging, logger',
  'explain, understand, onboard, walkthrough', 'teach, learn, mentor, tutor, tutorial, coach',
  'beginner, junior, novice, newcomer', 'plan, planning, roadmap', 'ticket, issue, work item',
  'scaffold, boilerplate, skeleton, starter, bootstrap, template', 'setup, set up, install, configure',
  'container, containerize, containerization, docker', 'website, web page, site, web app, web',
  'image, picture, photo', 'short, shorter, concise, terse, brief', 'answer, response, reply',
  'notes, minutes, summary', 'changelog, release notes', 'login, sign in, authentication',
  'async, asynchronous, concurrency, concurrent', 'mock, stub, fake', 'prevent, block, guard',
  'dangerous, destructive, unsafe, risky', 'idea, brainstorm', 'slides, presentation, powerpoint',
  'spreadsheet, excel', 'email, mail', 'pipeline, workflow', 'schema, data model', '.net, net',
];

export function softwareThesaurus(): Thesaurus {
  return new Thesaurus([
    ...listTechnologies().map(({ names, implies, topics }) => ({
      names,
      broader: [...implies, ...topics],
      isProperName: true,
    })),
    ...sameTerms.map((each) => ({ names: each.split(', ') })),
    ...similarTerms.map((each) => ({ names: each.split(', '), isLoose: true })),
  ]);
}
