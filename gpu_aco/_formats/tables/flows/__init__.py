"""Tables of flows, in all their shapes, with the demand, costs and ratings that go with them."""
