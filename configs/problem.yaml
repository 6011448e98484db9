# One carrier's problem, for `lightpact plan`. The network is invented.
carrier:
  id: east
  wavelengths: 4
  lightpath_gbps: 100
  nodes:
    - {id: tokyo, role: outside}
    - {id: utsunomiya, role: border, city: utsunomiya}
    - {id: fukushima, city: fukushima}
    - {id: yamagata, city: yamagata}
    - {id: sendai, city: sendai, transponders: 4}
    - {id: ishinomaki, city: ishinomaki}
  links:
    - {id: uplink, a: tokyo, b: utsunomiya, repair_cost: 10}
    - {id: trunk-south, a: utsunomiya, b: fukushima, repair_cost: 12}
    - {id: trunk-north, a: fukushima, b: sendai, repair_cost: 10, occupied: [1]}
    - {id: pass, a: fukushima, b: yamagata, repair_cost: 14}
    - {id: tunnel, a: yamagata, b: sendai, repair_cost: 16}
    - {id: coast, a: sendai, b: ishinomaki, repair_cost: 8}
  demands:
    - {id: relief, from: tokyo, to: sendai, gbps: 20, priority: 10}
    - {id: shelters, from: tokyo, to: yamagata, gbps: 10, priority: 5}
    - {id: hospital, from: tokyo, to: ishinomaki, gbps: 10, priority: 10}

damage:
  links: [trunk-south, trunk-north, pass]
  beyond_repair: [coast]

# A rival has a lightpath to sell on the first stretch.
offers:
  - {seller: west, a: utsunomiya, b: fukushima, price: 3}
