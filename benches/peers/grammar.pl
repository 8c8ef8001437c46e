% The grammar of ../workloads/parsing.rs, as a tabled DCG. Its states are positions, and not lists,
% each of which SWI-Prolog would copy whole.

:- table sum//1, product//1.
:- set_prolog_flag(table_space, 8_000_000_000).
:- dynamic code/2.

sum(V) --> sum(A), token(0'+), product(B), { V is (A + B) mod 1000003 }.
sum(V) --> product(V).
product(V) --> product(A), token(0'*), factor(B), { V is A * B mod 1000003 }.
product(V) --> factor(V).
factor(V) --> token(C), { C >= 0'0, C =< 0'9, V is C - 48 }.
factor(V) --> token(0'(), sum(V), token(0')).

token(Code, From, To) :- code(From, Found), Found = Code, To is From + 1.

workload(value, Size, 1, Value, (sum(Value, 0, End), End =:= Size + 1)) :-
    Last is Size // 10 - 1,
    forall((between(0, Last, Index), A is Index mod 10, B is Index mod 7,
            format(codes(Codes), "~d*(~d+7)*3+", [A, B]), nth0(Offset, Codes, Code)),
           (Position is 10 * Index + Offset, assertz(code(Position, Code)))),
    assertz(code(Size, 0'1)).
