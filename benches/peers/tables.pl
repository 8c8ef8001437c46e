% Workloads of ../workloads/tables.rs, by SWI-Prolog's tabling.

:- table path/2, edits(_, _, _, min).
:- set_prolog_flag(table_space, 8_000_000_000).
:- dynamic edge/2, from/2, to/2.

path(From, To) :- path(From, Via), edge(Via, To).
path(From, To) :- edge(From, To).

workload(closure, Size, 1, [From, To], path(From, To)) :-
    Last is Size - 1,
    forall((between(0, Last, N), (M is (N + 1) mod Size ; M is (N * 7 + 3) mod Size)), assertz(edge(N, M))).
workload(Name, Size, 1, Count, edits(0, 0, Size, Count)) :-
    memberchk(Name, [min, aggregate]),
    Last is Size - 1,
    forall((between(0, Last, Place), member(Word-Seed, [from-5, to-7])),
           (Letter is (Place * Place // Seed + Place // 3) mod 4, Fact =.. [Word, Place, Letter], assertz(Fact))).

% Its keys are places, not suffixes, each of which SWI-Prolog would copy whole.
edits(Size, Size, Size, 0).
edits(I, J, Size, Count) :- from(I, Same), to(J, Same), K is I + 1, L is J + 1, edits(K, L, Size, Count).
edits(I, J, Size, Count) :- I < Size, K is I + 1, edits(K, J, Size, Rest), Count is Rest + 1.
edits(I, J, Size, Count) :- J < Size, L is J + 1, edits(I, L, Size, Rest), Count is Rest + 1.
