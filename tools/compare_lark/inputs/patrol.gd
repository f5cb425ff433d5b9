class_name Patrol
extends CharacterBody2D

signal spotted(target, distance)

enum Mood { CALM, WARY, HOSTILE = 5 }

const TURN_RATE := 2.5
@export var speed: float = 80.0
@export_range(0, 10) var patience: int = 3
var waypoints: Array[Vector2] = []
var memory = {"seen": 0, "last": Vector2(0, 0), "names": ["gate", "well"]}
var mood := Mood.CALM:
	set(value):
		mood = value
		$Sprite.modulate = Color.RED if value == Mood.HOSTILE else Color.WHITE


func _ready() -> void:
	for child in get_parent().get_children():
		if child is Marker2D and not child.name.begins_with("_"):
			waypoints.append(child.global_position)
	waypoints.sort_custom(func(a, b): return a.x < b.x)


func _physics_process(delta: float) -> void:
	# Walk towards the first waypoint, and then send it to the back.
	if waypoints.is_empty():
		return
	var heading = (waypoints[0] - global_position).normalized()
	rotation = lerp_angle(rotation, heading.angle(), TURN_RATE * delta)
	velocity = heading * speed * (1.0 + 0.5 * int(mood))
	move_and_slide()
	while global_position.distance_to(waypoints[0]) < 4.0 and waypoints.size() > 1:
		waypoints.push_back(waypoints.pop_front())


func notice(target: Node2D, noise := 0.0) -> bool:
	var distance := global_position.distance_to(target.global_position)
	match mood:
		Mood.CALM:
			memory["seen"] += 1
			if memory.seen > patience or noise >= 0.8:
				mood = Mood.WARY
		Mood.WARY, Mood.HOSTILE:
			spotted.emit(target, distance)
			await get_tree().create_timer(0.2).timeout
		_:
			pass
	return distance < 120 and mood != Mood.CALM
