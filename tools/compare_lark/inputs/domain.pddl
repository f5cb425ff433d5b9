; Robots that water and harvest the beds of a greenhouse.
(define (domain greenhouse)
  (:requirements :strips :typing :equality :negative-preconditions :disjunctive-preconditions
                 :quantified-preconditions :conditional-effects :numeric-fluents
                 :derived-predicates :non-deterministic)
  (:types place robot crop - object
          bed tap shed - place)
  (:constants main-shed - shed north-tap south-tap - tap)
  (:predicates (at ?r - robot ?p - place)
               (path ?from ?to - place)
               (grows ?c - crop ?b - bed)
               (ripe ?c - crop) (watered ?b - bed) (stored ?c - crop)
               (holding ?r - robot ?c - crop)
               (near ?a ?b - (either bed tap))
               (notable ?c) (daylight))
  (:functions (water ?r - robot) (charge ?r - robot) (distance ?a ?b - place) (total-cost) - number)

  (:derived (near ?a ?b - place)
    (or (path ?a ?b) (exists (?c - place) (and (path ?a ?c) (path ?c ?b)))))

  (:action drive
    :parameters (?r - robot ?from ?to - place)
    :precondition (and (at ?r ?from) (path ?from ?to) (not (= ?from ?to))
                       (>= (charge ?r) (* 2 (distance ?from ?to))))
    :effect (and (not (at ?r ?from)) (at ?r ?to)
                 (decrease (charge ?r) (+ (distance ?from ?to) 0.5 1))
                 (increase (total-cost) (distance ?from ?to))))

  (:action fill
    :parameters (?r - robot ?t - tap)
    :precondition (and (at ?r ?t) (< (water ?r) 20))
    :effect (assign (water ?r) 20))

  (:action sprinkle ; every crop of the bed may ripen
    :parameters (?r - robot ?b - bed)
    :precondition (and (at ?r ?b) (> (water ?r) (- 5 1)) (imply (daylight) (not (watered ?b))))
    :effect (and (watered ?b) (scale-down (water ?r) (/ 4 3))
                 (forall (?c - crop) (when (grows ?c ?b) (and (ripe ?c) (notable ?c))))))

  (:action pick
    :parameters (?r - robot ?c - crop ?b - bed)
    :precondition (and (at ?r ?b) (grows ?c ?b) (ripe ?c)
                       (forall (?other - crop) (not (holding ?r ?other))))
    :effect (oneof (and (holding ?r ?c) (not (grows ?c ?b))) (not (ripe ?c))))

  (:action store
    :parameters (?r - robot ?c - crop)
    :precondition (and (at ?r main-shed) (holding ?r ?c))
    :effect (and (stored ?c) (not (holding ?r ?c))))

  (:action idle :parameters () :precondition () :effect ()))
