# The extension for arm64, with the flags of setup.py. check.sh gives OUT and HEADERS.
COMPILER := aarch64-linux-gnu-g++
FLAGS := -std=c++17 -fPIC -fvisibility=hidden -Wall -Wextra -Werror -ffp-contract=off
OPTIMISE := -O3
OBJECTS := $(patsubst mces/kernels/%.cpp,$(OUT)/%.o,$(wildcard mces/kernels/*.cpp))

$(OUT)/_native.so: $(OBJECTS)
	$(COMPILER) -shared -o $@ $^

# Bindings compute nothing, and optimising them would take half of the time.
$(filter %bindings.o,$(OBJECTS)): OPTIMISE := -O0

$(OUT)/%.o: mces/kernels/%.cpp
	$(COMPILER) $(FLAGS) $(OPTIMISE) $(HEADERS) -MMD -MP -c -o $@ $<

-include $(OBJECTS:.o=.d)
